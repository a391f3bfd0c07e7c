// Procedures in which conditions inform each other. Such a procedure holds one belief about all of a test's conditions,
// and picks the condition as well as the level. `joint` makes a `Strategy` of its steps, as `interleaved` does for the rest.
import { pickOne } from '../../random.js';
import { choiceAt, GRID_STEPS, TIE } from '../bayesian/grid.js';
import type { LevelRange } from '../drawn-levels.js';
import type { Design, Strategy } from '../strategy.js';

/** A level in a condition, which is given by its index. */
export interface Probe {
  condition: number;
  level: number;
}

/** What is believed of one condition's threshold, in levels. A threshold beyond the range counts as the range's end. */
export interface ThresholdBelief {
  mean: number;
  sd: number;
  /** The chances that it lies below `min`, and above `max`. */
  below: number;
  above: number;
}

/** What follows from a belief. */
export interface Assessment {
  thresholds: ThresholdBelief[];
  /** The next trial is drawn evenly from these. There are none once the test is over. */
  candidates: Probe[];
  /** A guess at how far the test has come, from 0 to under 1. */
  progress: number;
  /** For each condition, whether its easiest level should be seen plainly. */
  seesEasiest: boolean[];
}

/** `Belief` is plain data, and no method changes it. */
export interface JointSteps<Settings, Belief> {
  /** Returns the belief before the first trial. */
  prior(design: Design<Settings>): Belief;
  /** Returns the belief after an answer that counts. It is quick, since a summary calls it for each trial of a log. */
  learn(belief: Belief, probe: Probe, correct: boolean): Belief;
  assess(belief: Belief): Assessment;
}

export interface JointState<Belief> extends Assessment, Pick<Design<unknown>, 'conditions'> {
  belief: Belief;
  total: number | null;
}

/** Returns the strategy that takes these steps. Settings that have `trials` fix the length of the test. */
export function joint<Settings extends LevelRange & { method: string; trials?: number }, Belief>(
  steps: JointSteps<Settings, Belief>,
): Strategy<Settings, JointState<Belief>> {
  return {
    ...GRID_STEPS,

    begin(design) {
      const belief = steps.prior(design);
      const { conditions, procedure } = design;
      return { ...steps.assess(belief), belief, conditions, total: procedure.trials ?? null };
    },

    done: ({ candidates, progress }) => (candidates.length > 0 ? progress : 1),

    next({ candidates, total, conditions }, samplers) {
      const { condition, level } = pickOne(candidates, samplers.random) as Probe;
      const choice = choiceAt(level, samplers.of(conditions?.[condition]?.images), total);
      return choice && { condition, choice };
    },

    update(before, { condition, choice }, correct) {
      const belief = steps.learn(before.belief, { condition, level: Number(choice.stimulus.level) }, correct);
      const assessment = steps.assess(belief);
      const progress = Math.max(assessment.progress, before.progress);
      return { state: { ...before, ...assessment, belief, progress }, milestones: [] };
    },

    setAside: (state) => state,
    seesEasiest: (state, condition) => state.seesEasiest[condition] === true,
  };
}

/** Sums up a posterior that gives these `weights`, which need not add up to 1, to thresholds at these `levels`. */
export function thresholdBelief(
  levels: ArrayLike<number>,
  weights: ArrayLike<number>,
  { min, max }: LevelRange,
): ThresholdBelief {
  let total = 0;
  let first = 0;
  let second = 0;
  let below = 0;
  let above = 0;
  for (let cell = 0; cell < levels.length; cell++) {
    const weight = weights[cell] as number;
    const level = levels[cell] as number;
    const fromMin = Math.min(Math.max(level, min), max) - min;
    total += weight;
    first += weight * fromMin;
    second += weight * fromMin * fromMin;
    if (level < min - TIE) below += weight;
    if (level > max + TIE) above += weight;
  }
  const mean = first / total;
  const sd = Math.sqrt(Math.max(second / total - mean * mean, 0));
  return { mean: min + mean, sd, below: below / total, above: above / total };
}
