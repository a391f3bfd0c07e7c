import type { ScoredTrial } from '../log/test-log.js';
import { sortLevels } from '../order.js';
import { rounded } from './statistics.js';

export interface LevelSummary {
  level: string;
  presented: number;
  correct: number;
  timeouts: number;
  /** Over right and wrong answers alike. */
  rtMeanMs: number | null;
  rtSdMs: number | null;
}

interface Counts {
  presented: number;
  correct: number;
  timeouts: number;
  /** Welford's running mean and sum of squares, so that pooling many tests keeps no list of times. */
  timed: number;
  mean: number;
  squares: number;
}

export type LevelTally = Map<string, Counts>;

export function tallyLevels(trials: readonly ScoredTrial[], tally: LevelTally = new Map()): LevelTally {
  for (const { level, verdict, reactionMs } of trials) {
    let counts = tally.get(level);
    if (!counts)
      tally.set(level, (counts = { presented: 0, correct: 0, timeouts: 0, timed: 0, mean: 0, squares: 0 }));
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

export function summarizeLevels(tally: LevelTally): LevelSummary[] {
  return sortLevels(tally.keys()).map((level) => {
    const { presented, correct, timeouts, timed, mean, squares } = tally.get(level) as Counts;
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
