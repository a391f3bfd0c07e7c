// One test's results. This is what `summarize --format json` prints, so fields may be added but never renamed.
import { isScored } from '../log/test-log.js';
import type { Outcome, ScoredTrial, TestLog } from '../log/test-log.js';
import { isoTime } from './calendar.js';
import { summarizeLevels, tallyLevels } from './levels.js';
import type { LevelSummary } from './levels.js';
import { flagsOf, timingOf } from './quality.js';
import type { Flag, TimingSummary } from './quality.js';
import { summarizeStaircases } from './staircases.js';
import type { StaircaseSummary } from './staircases.js';
import { mean } from './statistics.js';

/** Which test a log is of, and how it ended. What a log doesn't say is null. */
export interface Heading {
  source: string | null;
  participant: string | null;
  test: string | null;
  practice: boolean | null;
  method: 'staircase' | 'mocs' | null;
  outcome: Outcome;
  error: string | null;
  start: string | null;
  end: string | null;
  /** The device's own. */
  timeZone: string | null;
}

export interface Summary extends Heading {
  /** Those that got an answer or a timeout, and were not ignored. */
  trials: number;
  correct: number;
  timeouts: number;
  /** The mean of the staircases' thresholds, if each has one. */
  threshold: number | null;
  staircases: StaircaseSummary[];
  levels: LevelSummary[];
  buttons: number | null;
  /** The answer to a one-question survey. Both parts are null if there was none. */
  survey: { button: number | null; label: string | null } | null;
  secondary: { asked: number; correct: number } | null;
  timing: TimingSummary | null;
  flags: Flag[];
  id: string | null;
  seed: number | null;
  device: string | null;
  bundle: string | null;
  /** Each starts with the number of its line. */
  warnings: string[];
}

export interface SummaryOptions {
  /** Where the log came from, such as its path. */
  source?: string;
  /** For a log that names no participant. */
  participant?: string | null;
  /** Average this many of the last reversals. */
  last?: number;
}

export function headingOf(log: TestLog, options: SummaryOptions): Heading {
  const { settings, provenance } = log;
  return {
    source: options.source ?? null,
    participant: provenance?.participant ?? options.participant ?? null,
    test: settings.name ?? null,
    practice: settings.practice ?? null,
    method: methodOf(log),
    outcome: log.outcome,
    error: log.error,
    start: log.startMs === null ? null : isoTime(log.startMs),
    end: log.endMs === null ? null : isoTime(log.endMs),
    timeZone: provenance?.timeZone || null,
  };
}

export function summarize(log: TestLog, options: SummaryOptions = {}): Summary {
  const { settings, provenance } = log;
  const scored = log.trials.filter(isScored);
  const levels = summarizeLevels(tallyLevels(scored));
  const staircases = summarizeStaircases(log, scored, options.last);
  const thresholds = staircases.map(({ threshold }) => threshold);
  // Field by field: spreading the heading into the summary makes a large table some 40% slower.
  const { source, participant, test, practice, method, outcome, error, start, end, timeZone } = headingOf(
    log,
    options,
  );
  return {
    source,
    participant,
    test,
    practice,
    method,
    outcome,
    error,
    start,
    end,
    timeZone,
    trials: scored.length,
    correct: levels.reduce((total, { correct }) => total + correct, 0),
    timeouts: levels.reduce((total, { timeouts }) => total + timeouts, 0),
    threshold: thresholds.every((threshold) => threshold !== null) ? mean(thresholds) : null,
    staircases,
    levels,
    buttons: settings.buttons?.length ?? null,
    survey: surveyOf(log, scored),
    secondary: secondaryOf(log),
    timing: timingOf(log),
    flags: flagsOf(log, staircases),
    id: provenance?.id ?? null,
    seed: provenance?.seed ?? settings.seed ?? null,
    device: provenance?.device || null,
    bundle: provenance?.bundle ?? null,
    warnings: log.warnings.map(({ line, message }) => `line ${line}: ${message}`),
  };
}

/** Without settings, the trials still tell: only staircases are numbered, and only a MOCS has a total. */
function methodOf({ settings, trials }: TestLog): Summary['method'] {
  if (settings.method) return settings.method;
  if (trials.some(({ staircase }) => staircase !== null)) return 'staircase';
  return trials.some(({ total }) => total !== null) ? 'mocs' : null;
}

/** The original's mark for a survey is the MOCS `1:1`. */
function surveyOf({ settings: { levels } }: TestLog, [trial]: ScoredTrial[]): Summary['survey'] {
  const isSurvey = levels.length === 1 && levels[0]?.level === '1' && levels[0].trials === 1;
  return isSurvey ? { button: trial?.button ?? null, label: trial?.label ?? null } : null;
}

function secondaryOf({ settings, trials }: TestLog): Summary['secondary'] {
  const asked = trials.filter(({ secondaryButton }) => secondaryButton !== null);
  if (!settings.secondary && asked.length === 0) return null;
  const correct = asked.filter((trial) => trial.secondaryButton === trial.secondaryImage);
  return { asked: asked.length, correct: correct.length };
}
