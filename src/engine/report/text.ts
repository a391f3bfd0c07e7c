// Many tests, or pools of them, as text.
import { wallClock } from '../analysis/calendar.js';
import { fitFigures, fitLines } from '../analysis/fit/fit-text.js';
import type { FitResult } from '../analysis/fit/fit.js';
import type { Pool } from '../analysis/fit/pool.js';
import { figure, percent } from '../analysis/statistics.js';
import { levelsTable, surveyText } from '../analysis/summary-text.js';
import type { Summary } from '../analysis/summary.js';
import type { Cell } from '../table.js';
import { count } from '../words.js';
import type { Result } from './result.js';

export function testName({ test, practice }: Pick<Summary, 'test' | 'practice'>): string {
  return `${test ?? '(test name unknown)'}${practice && !/practice/i.test(test ?? '') ? ' (practice)' : ''}`;
}

/** A test in a few characters: each staircase's threshold, or the survey's answer. */
export function headline({ staircases, survey }: Summary): string | null {
  if (survey) return `pressed ${surveyText(survey)}`;
  if (staircases.every(({ threshold }) => threshold === null)) return null;
  return staircases.map(({ threshold }) => (threshold === null ? '-' : figure(threshold))).join(' / ');
}

/** Every reason to look twice at a test: how it ended, its flags, and faults in its file. */
export function doubtsAbout({ outcome, flags, warnings }: Summary): string[] {
  const doubts = [
    ...(outcome === 'finished' ? [] : [outcome]),
    ...flags.map(({ code }) => code),
    ...(warnings.length > 0 ? ['warnings'] : []),
  ];
  return [...new Set(doubts)];
}

/** The first columns of every list of tests. */
export const TEST_HEADINGS = ['Start', 'Participant', 'Test', 'Trials', 'Correct'];

export function testCells({ summary, zone }: Result): Cell[] {
  const { start, participant, trials, correct } = summary;
  const share = trials > 0 ? percent(correct / trials) : null;
  return [start && wallClock(start, zone).slice(0, 16), participant, testName(summary), trials, share];
}

export function overviewHeadings(fit: boolean): string[] {
  return [...TEST_HEADINGS, 'Threshold', ...(fit ? ['Fit (95%)'] : []), 'Flags'];
}

export function overviewRow(result: Result): Cell[] {
  const { summary, fitted } = result;
  return [
    ...testCells(result),
    headline(summary),
    ...(fitted ? [fitCell(fitted)] : []),
    doubtsAbout(summary).join(' '),
  ];
}

function fitCell({ fit, noFit }: FitResult): string {
  if (!fit) return noFit.code;
  const { threshold, interval } = fitFigures(fit);
  return `${threshold} (${interval})`;
}

export function poolText(pool: Pool): string {
  const { participant, sources, trials, levels, warnings } = pool;
  const others = sources.length > 1 ? ` and ${count(sources.length - 1, 'other')}` : '';
  return [
    `${participant ?? '(participant unknown)'}: ${testName(pool)}`,
    `Pooled: ${count(trials, 'trial')} from ${sources[0] ?? 'one log'}${others}`,
    ...fitLines(pool),
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...(levels.length > 0 ? ['', levelsTable(levels)] : []),
  ].join('\n');
}
