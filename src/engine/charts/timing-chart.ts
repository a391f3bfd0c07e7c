import { isInexactTrial } from '../log/test-log.js';
import type { LoggedTrial } from '../log/test-log.js';
import { sum } from '../statistics.js';
import { count } from '../words.js';
import { percentAxis } from './axes.js';
import { barChart } from './bars.js';
import { BLUE, ORANGE } from './plot.js';
import type { Chart } from './plot.js';

const MAX_REFRESHES_OUT = 4;

/** Adds a measured presentation to the counts of those that were exact, or 1, 2, 3, and 4 or more refreshes out. */
export function tallyTiming(counts: number[], trial: LoggedTrial): void {
  if (!trial.timing) return;
  const { missed, overrun = 0 } = trial.timing;
  const out = isInexactTrial(trial)
    ? Math.ceil(Math.min(Math.max(missed, overrun, 1), MAX_REFRESHES_OUT))
    : 0;
  counts[out] = (counts[out] ?? 0) + 1;
}

/** Draws the share of presentations that were exact, and that were each number of refreshes out. */
export function timingChart(counts: readonly number[]): Chart {
  const title = 'Presentations, by refreshes missed or overrun';
  const bars = Array.from({ length: MAX_REFRESHES_OUT + 1 }, (_, out) => {
    const value = counts[out] ?? 0;
    return {
      name: out === 0 ? 'exact' : `${out}${out === MAX_REFRESHES_OUT ? ' or more' : ''}`,
      value: value / sum(counts),
      labels: [value.toLocaleString('en-US')],
      tip: count(value, 'presentation'),
      color: out === 0 ? BLUE : ORANGE,
    };
  });
  const y = percentAxis('Presentations', 1.06);
  return { title, svg: barChart({ name: title, across: 'Refreshes', y, bars }) };
}
