// Reasons to look twice at a test before using its numbers.
import type { StimulusTiming } from '../log/events.js';
import type { LoggedTrial, TestLog } from '../log/test-log.js';
import { count } from '../words.js';
import type { StaircaseSummary } from './staircases.js';
import { percent, quantile, rounded } from './statistics.js';

/** Nobody sees a stimulus, decides and moves a finger in less. */
const FAST_ANSWER_MS = 150;
/** How far the distance between the eyes may stray from the test's median. */
const DISTANCE_TOLERANCE = 0.1;
/** A test with no gap still waits while each answer is stored. Up to this long, that is as it should be. */
const STORING_MS = 100;

export type FlagCode =
  | 'inexact-timing'
  | 'interrupted'
  | 'fast-answers'
  | 'false-alarms'
  | 'ended-at-limit'
  | 'distance-moved'
  | 'ignored-trials'
  | 'gap-overrun'
  | 'display-warning';

export interface Flag {
  code: FlagCode;
  count: number;
  message: string;
  /** The trials concerned, for a flag that is about trials. */
  questions: number[];
}

export interface TimingSummary {
  /** Presentations that were measured. */
  presentations: number;
  inexact: number;
  missedRefreshes: number;
  /** The largest difference between time asked and time shown, among stimuli that ran their course. */
  worstErrorMs: number | null;
}

export function isInexact(timing: StimulusTiming | null): boolean {
  return timing !== null && (timing.missed > 0 || timing.overrun !== undefined);
}

function isFast({ reactionMs }: LoggedTrial): boolean {
  return reactionMs !== null && reactionMs < FAST_ANSWER_MS;
}

/** In the camera's pixels. It grows as the participant comes closer. */
export function eyeDistance({ face }: LoggedTrial): number | null {
  if (!face?.leftEye || !face.rightEye) return null;
  return Math.hypot(face.leftEye[0] - face.rightEye[0], face.leftEye[1] - face.rightEye[1]);
}

/** The trials on which the participant sat nearer or farther than usual. */
export function movedTrials({ trials }: TestLog): LoggedTrial[] {
  const seen = trials.filter((trial) => eyeDistance(trial) !== null);
  if (seen.length === 0) return [];
  const median = quantile(seen.map(eyeDistance) as number[], 0.5) ?? 0;
  return seen.filter((trial) => Math.abs((eyeDistance(trial) ?? 0) - median) > DISTANCE_TOLERANCE * median);
}

export function flagsOf(log: TestLog, staircases: readonly StaircaseSummary[]): Flag[] {
  const flags: Flag[] = [];
  const flag = (code: FlagCode, about: number | LoggedTrial[], say: (n: number) => string) => {
    const n = typeof about === 'number' ? about : about.length;
    if (n === 0) return;
    const questions = typeof about === 'number' ? [] : about.flatMap(({ question }) => question ?? []);
    flags.push({ code, count: n, message: say(n), questions: [...new Set(questions)] });
  };
  const { trials, interruptions, displayWarnings } = log;
  const causes = () => [...new Set(interruptions)].filter((cause) => cause !== '(null)').join('; ');
  flag(
    'inexact-timing',
    trials.filter(({ timing }) => isInexact(timing)),
    (n) => count(n, 'inexact presentation'),
  );
  flag('interrupted', interruptions.length || Number(log.outcome === 'interrupted'), (n) =>
    [count(n, 'interruption'), causes()].filter(Boolean).join(': '),
  );
  flag('fast-answers', trials.filter(isFast), (n) => `${count(n, 'answer')} under ${FAST_ANSWER_MS} ms`);
  flag('false-alarms', log.falseAlarms, (n) => count(n, 'false alarm'));
  flag(
    'ended-at-limit',
    staircases.filter(({ status }) => status === 'limit').length,
    (n) => `${count(n, 'staircase')} ended at a limit`,
  );
  flag(
    'distance-moved',
    movedTrials(log),
    (n) =>
      `${count(n, 'trial')} with the distance between the eyes over ${percent(DISTANCE_TOLERANCE)} from its median`,
  );
  flag(
    'ignored-trials',
    trials.filter(({ verdict }) => verdict === 'ignored'),
    (n) => `${count(n, 'trial')} ignored for a wrong secondary answer`,
  );
  const allowedMs = log.settings.timing.gapMs === 0 ? STORING_MS : 0;
  flag(
    'gap-overrun',
    trials.filter(({ gapOverrunMs }) => (gapOverrunMs ?? 0) > allowedMs),
    (n) => `${count(n, 'gap')} longer than asked`,
  );
  flag(
    'display-warning',
    displayWarnings.length,
    () => `display: ${[...new Set(displayWarnings)].join('; ')}`,
  );
  return flags;
}

/** Null for a log with no measured timing, such as the original's. */
export function timingOf({ trials }: TestLog): TimingSummary | null {
  const total: TimingSummary = { presentations: 0, inexact: 0, missedRefreshes: 0, worstErrorMs: null };
  for (const { timing } of trials) {
    if (!timing) continue;
    total.presentations++;
    total.inexact += Number(isInexact(timing));
    total.missedRefreshes += timing.missed;
    if (timing.askedMs === null || timing.cutShort) continue;
    total.worstErrorMs = Math.max(total.worstErrorMs ?? 0, Math.abs(timing.shownMs - timing.askedMs));
  }
  total.worstErrorMs = rounded(total.worstErrorMs, 1);
  return total.presentations === 0 ? null : total;
}
