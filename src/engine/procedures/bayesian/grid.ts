// A belief about a psychometric function, as a probability for each combination of threshold, spread and lapse rate.
// With d the distance of a level from the threshold toward easier,
//
//     P(correct) = guess + (1 - guess - lapse) Φ(d / spread)
//
// In a comparison, the lapse rate takes the place of the guess rate.
import type { GridSettings } from '../../model/procedure-settings.js';
import type { Choice } from '../../model/trial.js';
import { endsOf, towardEasier } from '../../scale.js';
import type { Harder } from '../../scale.js';
import type { LevelRange } from '../drawn-levels.js';
import type { Sampler } from '../sampler.js';

/** Safari and Node differ in the last bits of `exp` and `log`. Values this close are a tie in both. */
export const TIE = 1e-9;

/** A result is a bound if over this share of its posterior lies past one end, when thresholds may go beyond the range. */
export const BOUND_SHARE = 1 / 2;

/** Cells run through the thresholds in order, with every shape (a spread and a lapse rate) at each. */
export interface Grid {
  min: number;
  max: number;
  shapes: number;
  prior: Float64Array;
  /** P(correct). It depends only on the threshold less the level, so one table serves every level: see `rowOf`. */
  likelihood: Float64Array;
}

export interface Belief {
  grid: Grid;
  posterior: Float64Array;
  trials: number;
  /** Of the threshold. */
  mean: number;
  sd: number;
}

/** Every condition, and every simulated run, shares its test's grid. */
const grids = { lower: new WeakMap<GridSettings, Grid>(), higher: new WeakMap<GridSettings, Grid>() };

/** Returns the belief before the first trial. */
export function priorBelief(settings: GridSettings, harder: Harder): Belief {
  const grid = grids[harder].get(settings) ?? gridOf(settings, harder);
  grids[harder].set(settings, grid);
  return beliefOf(grid, grid.prior, 0);
}

function gridOf({ min, max, guess, spread, lapse, prior, symmetric }: GridSettings, harder: Harder): Grid {
  const spreads = [spread].flat();
  const lapses = [lapse].flat();
  const likelihood: number[] = [];
  for (let above = min - max; above <= max - min; above++) {
    for (const sd of spreads) {
      const seen = phi((-above * towardEasier(harder)) / sd);
      for (const rate of lapses) {
        const floor = symmetric ? rate : guess;
        likelihood.push(floor + (1 - floor - rate) * seen);
      }
    }
  }
  const shapes = spreads.length * lapses.length;
  const weights = Float64Array.from({ length: (max - min + 1) * shapes }, (_, cell) =>
    prior ? Math.exp(-(((min + Math.floor(cell / shapes) - prior.mean) / prior.sd) ** 2) / 2) : 1,
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  return {
    min,
    max,
    shapes,
    prior: weights.map((weight) => weight / total),
    likelihood: Float64Array.from(likelihood),
  };
}

/** Returns the index at which a level's cells start in the table of likelihoods. */
export function rowOf({ max, shapes }: Grid, level: number): number {
  return (max - level) * shapes;
}

/** Returns the belief after one answer at a level, by Bayes' rule. */
export function beliefAfter(
  { grid, posterior: before, trials }: Belief,
  level: number,
  correct: boolean,
): Belief {
  const { likelihood } = grid;
  const row = rowOf(grid, level);
  const posterior = new Float64Array(before.length);
  let total = 0;
  for (let cell = 0; cell < before.length; cell++) {
    const p = likelihood[row + cell] as number;
    total += posterior[cell] = (before[cell] as number) * (correct ? p : Math.max(1 - p, 0));
  }
  for (let cell = 0; cell < before.length; cell++) posterior[cell] = (posterior[cell] as number) / total;
  // With no guesses or no lapses, an answer can be impossible. It then teaches nothing.
  return beliefOf(grid, total > 0 ? posterior : before, trials + 1);
}

function beliefOf(grid: Grid, posterior: Float64Array, trials: number): Belief {
  let first = 0;
  let second = 0;
  for (let cell = 0; cell < posterior.length; cell++) {
    const threshold = Math.floor(cell / grid.shapes);
    first += (posterior[cell] as number) * threshold;
    second += (posterior[cell] as number) * threshold ** 2;
  }
  return { grid, posterior, trials, mean: grid.min + first, sd: Math.sqrt(Math.max(second - first ** 2, 0)) };
}

/**
 * Returns the cumulative normal, to about 1e-15. The fit's quicker one is good to 1e-7, which would decide near ties.
 */
export function phi(z: number): number {
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  if (Math.abs(z) > 3) {
    // Laplace's continued fraction for the tail.
    let fraction = Math.abs(z);
    for (let n = 100; n > 0; n--) fraction = Math.abs(z) + n / fraction;
    return z < 0 ? density / fraction : 1 - density / fraction;
  }
  // z + z^3/3 + z^5/15 + ...
  let series = 0;
  for (let n = 1, term = z; n < 100; n += 2, term *= (z * z) / n) series += term;
  return 0.5 + density * series;
}

/** Returns the entropy of an answer that is correct with this chance. */
export function entropy(p: number): number {
  return p > 0 && p < 1 ? -p * Math.log(p) - (1 - p) * Math.log(1 - p) : 0;
}

/**
 * Returns how much an answer is expected to lower the entropy of a posterior. From the index `row` on, the tables have
 * the chance of a correct answer in each of its cells, and that answer's entropy. The result is
 *
 *     entropy(mean of P(correct)) - mean of entropy(P(correct))
 *
 * with both means taken over the posterior, so no logarithm is needed for each cell.
 */
export function information(
  posterior: Float64Array,
  chances: Float64Array,
  entropies: Float64Array,
  row = 0,
): number {
  let correct = 0;
  let noise = 0;
  for (let cell = 0; cell < posterior.length; cell++) {
    correct += (posterior[cell] as number) * (chances[row + cell] as number);
    noise += (posterior[cell] as number) * (entropies[row + cell] as number);
  }
  return entropy(correct) - noise;
}

/** Returns the whole level nearest a mean. A tie goes to the lower level. */
export function nearestLevel(mean: number): number {
  return Math.ceil(mean - 0.5 - TIE) + 0;
}

/** Returns the index of the greatest value. A tie goes to the first. */
export function indexOfMost(values: readonly number[]): number {
  const most = Math.max(...values);
  return values.findIndex((value) => value >= most - TIE);
}

/** Returns the choice of the next stimulus at a level, or null if the image set has none there. */
export function choiceAt(level: number, sampler: Sampler, total: number | null): Choice | null {
  const stimulus = sampler.sample(String(level));
  return stimulus && { stimulus, staircase: null, total };
}

/** The steps that every Bayesian procedure has in common. */
export const GRID_STEPS = {
  mayShow: ({ min, max }: LevelRange, level: string) => Number(level) >= min && Number(level) <= max,
  easiest: (settings: LevelRange, harder: Harder) => String(endsOf(settings, harder).easiest),
};
