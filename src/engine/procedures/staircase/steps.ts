// The transformed up-down staircase, with the limits and the counting of section 4.2 of the PsyPad manual. With
// `easierSteps` it is also the weighted up-down method.
//
// Levitt (1971). Transformed up-down methods in psychoacoustics. Journal of the Acoustical Society of America 49, 467-477.
// Kaernbach (1991). Simple adaptive testing with the weighted up-down method. Perception & Psychophysics 49, 227-229.
// Turpin, Lawson and McKendrick (2014). PsyPad: A platform for visual psychophysics on the iPad. Journal of Vision 14(3):16.
import type { StaircaseRule, StaircaseSettings } from '../../model/procedure-settings.js';
import type { Milestone } from '../../model/trial.js';
import { endsOf, towardEasier } from '../../scale.js';
import type { Harder } from '../../scale.js';
import type { Steps } from '../steps.js';
import { interleaved } from '../strategy.js';

export interface Staircase {
  rule: StaircaseRule;
  harder: Harder;
  level: number;
  /** The run of equal answers since the last move. */
  run: { correct: boolean; length: number };
  lastMove: 'harder' | 'easier' | null;
  reversals: number;
  floorHits: number;
  ceilingHits: number;
  trials: number;
  finished: boolean;
}

/** Returns a staircase before its first trial. */
export function beginStaircase(rule: StaircaseRule, harder: Harder = 'lower'): Staircase {
  const run = { correct: false, length: 0 };
  const counts = { reversals: 0, floorHits: 0, ceilingHits: 0, trials: 0 };
  return { rule, harder, level: rule.start, run, lastMove: null, ...counts, finished: false };
}

/** Returns a staircase after one answer at its current level. A timeout is a wrong answer. */
export function stepStaircase(
  before: Staircase,
  correct: boolean,
): { staircase: Staircase; milestones: Milestone[] } {
  const { rule, harder } = before;
  const trials = before.trials + 1;
  const staircase = { ...before, trials, finished: trials === rule.maxTrials };
  const milestones: Milestone[] = [];

  // 1. Too many correct answers at the hardest level, or wrong ones at the easiest, end it with no reversal.
  const { hardest, easiest } = endsOf(rule, harder);
  if (correct && staircase.level === hardest) {
    staircase.floorHits++;
    milestones.push('hit_floor');
  }
  if (!correct && staircase.level === easiest) {
    staircase.ceilingHits++;
    milestones.push('hit_ceiling');
  }
  if (Math.max(staircase.floorHits, staircase.ceilingHits) >= rule.limitHits) {
    staircase.finished = true;
    milestones.push('reached_maximum_floor_ceiling_hits');
    return { staircase, milestones };
  }

  // 2. Nothing more happens until the run of equal answers is long enough. In a fast start, one answer is.
  staircase.run = { correct, length: before.run.correct === correct ? before.run.length + 1 : 1 };
  const needed =
    rule.fastStart && before.reversals === 0 ? 1 : correct ? rule.correctToHarder : rule.wrongToEasier;
  if (staircase.run.length < needed) return { staircase, milestones };

  // 3. A move against the last one makes this trial a reversal. The last reversal ends it.
  staircase.lastMove = correct ? 'harder' : 'easier';
  if (before.lastMove !== null && before.lastMove !== staircase.lastMove) {
    staircase.reversals++;
    milestones.push('reversal');
  }
  const step = (correct ? rule.steps : (rule.easierSteps ?? rule.steps))[staircase.reversals];
  if (step === undefined) {
    staircase.finished = true;
    return { staircase, milestones };
  }

  // 4. The move. One that the limits cancel still counts as a move.
  const wanted = before.level + towardEasier(harder) * (correct ? -step : step);
  staircase.level = Math.min(rule.max, Math.max(rule.min, wanted));
  staircase.run = { correct, length: 0 };
  return { staircase, milestones };
}

function doneOf({ finished, rule, reversals, trials }: Staircase): number {
  return finished ? 1 : Math.max(reversals / rule.steps.length, trials / (rule.maxTrials ?? Infinity));
}

/** One or more staircases, interleaved at random. */
const staircaseSteps: Steps<StaircaseSettings, readonly Staircase[]> = {
  begin: ({ staircases }, harder) => staircases.map((rule) => beginStaircase(rule, harder)),
  done: (all) => all.reduce((sum, staircase) => sum + doneOf(staircase), 0) / all.length,

  choose(all, sampler) {
    const running = all.filter((staircase) => !staircase.finished);
    const chosen = running[running.length > 1 ? sampler.random.below(running.length) : 0] as Staircase;
    const stimulus = sampler.sample(String(chosen.level));
    return (
      stimulus && {
        stimulus,
        staircase: { index: all.indexOf(chosen), reversals: chosen.reversals },
        total: null,
      }
    );
  },

  update(all, choice, correct) {
    const index = choice.staircase?.index ?? 0;
    const { staircase, milestones } = stepStaircase(all[index] as Staircase, correct);
    return { state: all.with(index, staircase), milestones };
  },

  mayShow: ({ staircases }, level) =>
    staircases.some(({ min, max }) => Number(level) >= min && Number(level) <= max),

  easiest({ staircases }, harder) {
    const ends = staircases.flatMap(({ min, max }) => [min, max]);
    return String(endsOf({ min: Math.min(...ends), max: Math.max(...ends) }, harder).easiest);
  },
};

export const staircaseStrategy = interleaved(staircaseSteps);
