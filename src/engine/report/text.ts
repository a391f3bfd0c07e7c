// Many tests, or pools of them, as text.
import { wallClock } from '../analysis/calendar.js';
import { fitText } from '../analysis/fit/fit.js';
import type { Pool } from '../analysis/fit/pool.js';
import { figure, percent } from '../analysis/statistics.js';
import { levelsTable, surveyText } from '../analysis/summary-text.js';
import type { Summary } from '../analysis/summary.js';
import { textTable } from '../table.js';
import type { Cell } from '../table.js';
import { count } from '../words.js';
import type { Result } from './result.js';

export function testName({ test, practice }: Pick<Summary, 'test' | 'practice'>): string {
  return `${test ?? '(test name unknown)'}${practice ? ' (practice)' : ''}`;
}

/** A test in a few characters: each staircase's threshold, or the survey's answer. */
export function headline({ staircases, survey }: Summary): string | null {
  if (survey) return `pressed ${surveyText(survey)}`;
  if (staircases.every(({ threshold }) => threshold === null)) return null;
  return staircases.map(({ threshold }) => (threshold === null ? '-' : figure(threshold))).join(' / ');
}

export function flagCodes({ flags, warnings }: Summary): string[] {
  return [...flags.map(({ code }) => code), ...(warnings.length > 0 ? ['warnings'] : [])];
}

export function overviewRow({ summary, zone, fitted }: Result): Cell[] {
  const { start, trials, correct } = summary;
  return [
    start && wallClock(start, zone).slice(0, 16),
    summary.participant,
    testName(summary),
    summary.outcome,
    trials,
    trials > 0 ? percent(correct / trials) : null,
    headline(summary),
    ...(fitted
      ? [
          fitted.fit
            ? `${figure(fitted.fit.threshold)} (${fitted.fit.ci95.map(figure).join(' to ')})`
            : fitted.noFit.code,
        ]
      : []),
    flagCodes(summary).join(' '),
  ];
}

export function overviewTable(rows: readonly Cell[][], fit: boolean): string {
  const headings = ['Start', 'Participant', 'Test', 'Outcome', 'Trials', 'Correct', 'Threshold'];
  return textTable([...headings, ...(fit ? ['Fit (95%)'] : []), 'Flags'], rows);
}

export function poolText(pool: Pool): string {
  const { participant, sources, trials, levels, warnings } = pool;
  const others = sources.length > 1 ? ` and ${count(sources.length - 1, 'other')}` : '';
  return [
    `${participant ?? '(participant unknown)'}: ${testName(pool)}`,
    `Pooled: ${count(trials, 'trial')} from ${sources[0] ?? 'one log'}${others}`,
    `Fit: ${fitText(pool)}`,
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...(levels.length > 0 ? ['', levelsTable(levels)] : []),
  ].join('\n');
}
