import type { FitResult } from '../analysis/fit/fit.js';
import type { Summary } from '../analysis/summary.js';
import type { TestLog } from '../log/test-log.js';

/** One test, with all that a table or a report may say of it. */
export interface Result {
  log: TestLog;
  summary: Summary;
  /** Which of its file's tests this is, counted from 1. */
  part: number;
  /** The zone in which to give its times; null for the local one. */
  zone: string | null;
  /** Null unless a fit was asked for. */
  fitted: FitResult | null;
}
