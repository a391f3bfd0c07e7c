// The tidy tables of `summarize --format csv`. Scripts depend on these names: add columns at the end, rename none.
import { dateIn } from '../analysis/calendar.js';
import type { FitResult } from '../analysis/fit/fit.js';
import type { Pool } from '../analysis/fit/pool.js';
import type { LevelSummary } from '../analysis/levels.js';
import type { FlagCode } from '../analysis/quality.js';
import type { StaircaseSummary } from '../analysis/staircases.js';
import { columns, csvText } from './csv.js';
import type { Columns } from './csv.js';
import type { Result } from './result.js';
import { TRIAL, trialRows } from './trial-columns.js';

export const ROW_KINDS = ['test', 'staircase', 'level', 'trial'] as const;
export type RowKind = (typeof ROW_KINDS)[number];

export interface Table<Item> {
  header: string;
  rows: (item: Item) => string;
}

/** Every table starts with these. `source` and `part` together name one test. */
const IDENTITY = columns<Result>({
  source: ({ summary }) => summary.source,
  part: ({ part }) => part,
  participant: ({ summary }) => summary.participant,
  test: ({ summary }) => summary.test,
  practice: ({ summary }) => summary.practice,
  method: ({ summary }) => summary.method,
  outcome: ({ summary }) => summary.outcome,
  start: ({ summary }) => summary.start,
});

const flagCount = (code: FlagCode) => (result: Result) =>
  result.summary.flags.find((flag) => flag.code === code)?.count ?? 0;

const TEST = columns<Result>({
  end: ({ summary }) => summary.end,
  date: ({ log, zone }) => (log.startMs === null ? null : dateIn(log.startMs, zone)),
  durationSeconds: ({ log: { startMs, endMs } }) =>
    startMs === null || endMs === null ? null : (endMs - startMs) / 1000,
  trials: ({ summary }) => summary.trials,
  correct: ({ summary }) => summary.correct,
  timeouts: ({ summary }) => summary.timeouts,
  threshold: ({ summary }) => summary.threshold,
  surveyButton: ({ summary }) => summary.survey?.button,
  surveyLabel: ({ summary }) => summary.survey?.label,
  ignored: flagCount('ignored-trials'),
  inexact: ({ summary }) => summary.timing?.inexact,
  fastAnswers: flagCount('fast-answers'),
  falseAlarms: ({ log }) => (log.provenance ? log.falseAlarms : null),
  flags: ({ summary }) => summary.flags.map(({ code }) => code).join(' '),
  warnings: ({ summary }) => summary.warnings.length,
  error: ({ summary }) => summary.error,
  device: ({ summary }) => summary.device,
  seed: ({ summary }) => summary.seed,
  bundle: ({ summary }) => summary.bundle,
  id: ({ summary }) => summary.id,
});

const FIT = columns<FitResult | null>({
  fitThreshold: (result) => result?.fit?.threshold,
  fitLow: (result) => result?.fit?.ci95[0],
  fitHigh: (result) => result?.fit?.ci95[1],
  fitWidth: (result) => result?.fit?.width,
  fitLapse: (result) => result?.fit?.lapse,
  fitGuess: (result) => result?.fit?.guess,
  fitCurve: (result) => result?.fit?.curve,
  noFit: (result) => result?.noFit?.code,
});

const STAIRCASE = columns<StaircaseSummary>({
  staircase: ({ index }) => index,
  status: ({ status }) => status,
  trials: ({ trials }) => trials,
  notSeenMax: ({ notSeenMax }) => notSeenMax,
  seenMin: ({ seenMin }) => seenMin,
  reversalCount: ({ reversals }) => reversals.length,
  reversals: ({ reversals }) => reversals.join(' '),
  threshold: ({ threshold }) => threshold,
});

const LEVEL: Columns<LevelSummary> = {
  names: 'level,presented,correct,timeouts,rtMeanMs,rtSdMs',
  cells: ({ level, presented, correct, timeouts, rtMeanMs, rtSdMs }) =>
    `${csvText(level)},${presented},${correct},${timeouts},${rtMeanMs ?? ''},${rtSdMs ?? ''}`,
};

const POOL = columns<Pool>({
  participant: ({ participant }) => participant,
  test: ({ test }) => test,
  practice: ({ practice }) => practice,
  method: ({ method }) => method,
  start: ({ start }) => start,
  end: ({ end }) => end,
  firstSource: ({ sources }) => sources[0],
  tests: ({ sources }) => sources.length,
  trials: ({ trials }) => trials,
});

export interface TableOptions {
  fit: boolean;
  /** Add the trials that don't count: ignored ones, and those with no answer. */
  allTrials: boolean;
}

export function resultTable(per: RowKind, { fit, allTrials }: TableOptions): Table<Result> {
  const tail = fit ? { ...FIT, cells: ({ fitted }: Result) => FIT.cells(fitted) } : null;
  switch (per) {
    case 'test':
      return nested(IDENTITY, TEST, tail, (result) => [result]);
    case 'staircase':
      return nested(IDENTITY, STAIRCASE, tail, ({ summary }) => summary.staircases);
    case 'level':
      return nested(IDENTITY, LEVEL, tail, ({ summary }) => summary.levels);
    case 'trial':
      return nested(IDENTITY, TRIAL, tail, ({ log }) => trialRows(log, allTrials));
  }
}

export function poolTable(per: 'test' | 'level'): Table<Pool> {
  return per === 'test'
    ? nested(POOL, FIT, null, (pool) => [pool])
    : nested<Pool, LevelSummary>(POOL, LEVEL, FIT, ({ levels }) => levels);
}

/** A row for each part of an item. The item's own cells, before and after the part's, are written only once. */
function nested<Item, Part>(
  head: Columns<Item>,
  body: Columns<Part>,
  tail: Columns<Item> | null,
  partsOf: (item: Item) => readonly Part[],
): Table<Item> {
  return {
    header: `${head.names},${body.names}${tail ? `,${tail.names}` : ''}\n`,
    rows(item) {
      const before = `${head.cells(item)},`;
      const after = tail ? `,${tail.cells(item)}\n` : '\n';
      const cells = partsOf(item).map(body.cells);
      return cells.length === 0 ? '' : before + cells.join(after + before) + after;
    },
  };
}
