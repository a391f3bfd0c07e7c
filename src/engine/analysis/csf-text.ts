// A contrast sensitivity function in words. As with a threshold, none is shown if it is no measurement.
import type { CsfSummary } from '../procedures/procedure.js';
import { GUESSED } from './chance.js';
import type { TestEstimate } from './estimates.js';
import { AT_CHANCE } from './shown-threshold.js';
import type { ShownThreshold } from './shown-threshold.js';

type CsfResult = Pick<TestEstimate, 'csf' | 'atChance' | 'conditions'>;

const three = (value: number) => String(Number(value.toPrecision(3)));

/** Returns why a test's curve is no measurement, or null if it is one. */
function whyUnmeasured({ atChance, conditions }: CsfResult): string | null {
  if (atChance) return GUESSED;
  if (conditions.every(({ status }) => status === 'limit')) return 'every frequency is beyond the range';
  return null;
}

/** Returns a test's curve if it may be shown to a person, and otherwise null. */
export function shownCsf(result: CsfResult): CsfSummary | null {
  return result.csf && whyUnmeasured(result) === null ? result.csf : null;
}

/** Returns the 95% interval of a curve's area, which can't be negative. */
export function areaInterval({ area, areaSd }: CsfSummary): [low: number, high: number] {
  return [Math.max(area - 1.96 * areaSd, 0), area + 1.96 * areaSd];
}

/** Returns a curve's area as a result that charts and lists can show, or null if the test has no curve to show. */
export function shownArea(result: CsfResult): ShownThreshold | null {
  if (result.csf && result.atChance) return { point: null, atChance: true, text: AT_CHANCE };
  const csf = shownCsf(result);
  if (!csf) return null;
  const point = { level: csf.area, value: csf.area, sign: '', interval: areaInterval(csf) } as const;
  return { point, atChance: false, text: `area ${csf.area.toFixed(2)}` };
}

/** Returns the labelled lines that give a test's curve and its area. There are none if it has no curve. */
export function csfLines(result: CsfResult): [term: string, text: string][] {
  const { csf, conditions } = result;
  if (!csf) return [];
  const why = whyUnmeasured(result);
  if (why !== null) return [['Sensitivity curve', `none, as ${why}`]];
  const interval = areaInterval(csf).map((end) => end.toFixed(2));
  const unseen = conditions.some(({ bound }) => bound === 'floor')
    ? '; partly assumed, as the faintest level was seen'
    : '';
  return [
    ['Area under the curve', `${csf.area.toFixed(2)} (95% interval ${interval.join(' to ')}${unseen})`],
    [
      'Sensitivity curve',
      `gain ${three(csf.gain)} at ${three(csf.peakFrequency)} cpd, bandwidth ${three(csf.bandwidth)} octaves, truncation ${csf.truncation.toFixed(2)}`,
    ],
  ];
}
