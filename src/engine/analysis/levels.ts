import { sortLevels } from '../order.js';
import type { CountedTrial } from '../procedures/procedure.js';
import { rounded } from '../statistics.js';

export interface LevelSummary {
  level: string;
  presented: number;
  correct: number;
  timeouts: number;
  /** The mean reaction time, over right and wrong answers alike. */
  rtMeanMs: number | null;
  rtSdMs: number | null;
}

interface LevelCounts {
  presented: number;
  correct: number;
  timeouts: number;
  /** Welford's running mean and sum of squares, so that pooling many tests keeps no list of times. */
  timed: number;
  mean: number;
  squares: number;
}

export type LevelTally = Map<string, LevelCounts>;

/** Counts the trials, correct answers, timeouts and reaction times at each level, into a new tally or the one given. */
export function tallyLevels(
  trials: readonly Pick<CountedTrial, 'level' | 'verdict' | 'reactionMs'>[],
  tally: LevelTally = new Map(),
): LevelTally {
  for (const { level, verdict, reactionMs } of trials) {
    let counts = tally.get(level);
    if (!counts) {
      counts = { presented: 0, correct: 0, timeouts: 0, timed: 0, mean: 0, squares: 0 };
      tally.set(level, counts);
    }
    counts.presented++;
    if (verdict === 'correct') counts.correct++;
    if (verdict === 'timeout') counts.timeouts++;
    else if (reactionMs !== null) {
      const away = reactionMs - counts.mean;
      counts.mean += away / ++counts.timed;
      counts.squares += away * (reactionMs - counts.mean);
    }
  }
  return tally;
}

/** Adds `more` to `total`, as though their trials had been counted together, and returns `total`. */
export function addTally(total: LevelTally, more: LevelTally): LevelTally {
  for (const [level, b] of more) {
    const a = total.get(level) ?? { presented: 0, correct: 0, timeouts: 0, timed: 0, mean: 0, squares: 0 };
    const timed = a.timed + b.timed;
    const apart = b.mean - a.mean;
    const share = timed === 0 ? 0 : b.timed / timed;
    total.set(level, {
      presented: a.presented + b.presented,
      correct: a.correct + b.correct,
      timeouts: a.timeouts + b.timeouts,
      timed,
      mean: a.mean + apart * share,
      squares: a.squares + b.squares + apart ** 2 * a.timed * share,
    });
  }
  return total;
}

/** Returns a tally's counts in order of level, with the mean and standard deviation of the reaction times. */
export function summarizeLevels(tally: LevelTally): LevelSummary[] {
  return sortLevels(tally.keys()).map((level) => {
    const { presented, correct, timeouts, timed, mean, squares } = tally.get(level) as LevelCounts;
    return {
      level,
      presented,
      correct,
      timeouts,
      rtMeanMs: timed > 0 ? rounded(mean, 2) : null,
      rtSdMs: timed > 1 ? rounded(Math.sqrt(squares / (timed - 1)), 2) : null,
    };
  });
}
