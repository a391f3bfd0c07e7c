// Signs in a log that the participant was not attending: they stopped answering, or answered long after the stimulus.
import { isCounted } from '../log/test-log.js';
import type { LoggedTrial, TestLog } from '../log/test-log.js';
import { levelValue } from '../order.js';
import { towardEasier } from '../scale.js';

/** A long run has at least so many timeouts in a row. */
const SHORTEST_LONG_RUN = 8;
/** It is also so long that at most this share of tests would have one, at the rate of timeouts in the rest of the test. */
const BY_CHANCE = 0.05;
/** An answer this long after the stimulus has gone comes from memory, or from someone who has just come back. */
export const LATE_ANSWER_MS = 10_000;

/**
 * Returns the trials of each long run of timeouts that takes in a level easier than one that was seen in its condition.
 * Someone who is watching may miss many in a row, but not those. Blanks neither add to a run nor break it.
 */
export function unansweredTrials({ test, trials }: TestLog): LoggedTrial[] {
  const stimuli = trials.filter((trial) => isCounted(trial) && trial.catch !== 'blank');
  const easeOf = ({ level }: LoggedTrial) => (levelValue(level ?? '') ?? NaN) * towardEasier(test.harder);
  const runs = runsOfTimeouts(stimuli);
  if (runs.length === 0) return [];
  const inRuns = new Set(runs.flat());
  const others = stimuli.filter((trial) => !inRuns.has(trial));
  if (others.length === 0) return [];
  const rate = others.filter(({ verdict }) => verdict === 'timeout').length / others.length;
  const hardestSeen = hardestSeenIn(others, easeOf);
  return runs
    .filter(({ length }) => stimuli.length * (1 - rate) * rate ** length < BY_CHANCE)
    .filter((run) => run.some((trial) => easeOf(trial) > (hardestSeen.get(trial.condition) ?? Infinity)))
    .flat();
}

/** Returns each run of timeouts that has enough of them to be a long one. */
function runsOfTimeouts(trials: readonly LoggedTrial[]): LoggedTrial[][] {
  const runs: LoggedTrial[][] = [];
  let from = 0;
  for (let to = 0; to <= trials.length; to++) {
    if (trials[to]?.verdict === 'timeout') continue;
    if (to - from >= SHORTEST_LONG_RUN) runs.push(trials.slice(from, to));
    from = to + 1;
  }
  return runs;
}

/**
 * Returns, for each condition, the ease of the hardest level that was answered correctly on at least half of its trials.
 * One lucky press among many misses does not make a level seen.
 */
function hardestSeenIn(
  trials: readonly LoggedTrial[],
  easeOf: (trial: LoggedTrial) => number,
): Map<string | null, number> {
  const keyOf = ({ condition, level }: LoggedTrial) => `${level ?? ''}/${condition ?? ''}`;
  const correctLessWrong = new Map<string, number>();
  for (const trial of trials) {
    const key = keyOf(trial);
    correctLessWrong.set(key, (correctLessWrong.get(key) ?? 0) + (trial.verdict === 'correct' ? 1 : -1));
  }
  const hardest = new Map<string | null, number>();
  for (const trial of trials) {
    const isSeen = (correctLessWrong.get(keyOf(trial)) ?? 0) >= 0;
    if (isSeen && easeOf(trial) < (hardest.get(trial.condition) ?? Infinity))
      hardest.set(trial.condition, easeOf(trial));
  }
  return hardest;
}

/** Returns the trials that were answered long after their stimulus had gone. One that stays until the answer never is. */
export function lateTrials({ test, trials }: TestLog): LoggedTrial[] {
  return trials.filter((trial) => {
    const { reactionMs, pressedAtMs, atMs, timing } = trial;
    // A test with a secondary task logs no reaction time, so the times of its lines stand in.
    const answerMs = reactionMs ?? (pressedAtMs ?? atMs) - atMs;
    const stimulusMs = timing?.askedMs ?? test.timing.stimulusMs ?? Infinity;
    const answerableMs = Math.max(stimulusMs, test.timing.buttonDelayMs ?? 0);
    return answerMs > answerableMs + LATE_ANSWER_MS && isCounted(trial);
  });
}
