import { randomFrom } from '../../run/random.js';
import { quantile } from '../statistics.js';
import { climb, predicted } from './likelihood.js';
import type { Block, Model, Point } from './likelihood.js';

export const RESAMPLES = 1000;

/**
 * A 95% percentile interval for the middle. Each resample draws new answers from the fitted function, at the same
 * levels and with the same numbers of trials, and is fitted in turn.
 */
export function middleInterval(
  blocks: readonly Block[],
  model: Model,
  point: Point,
  seed: number,
): [number, number] {
  const random = randomFrom(seed);
  const tables = blocks.map(({ x, trials }) => binomialTable(trials, predicted(x, model, point)));
  const middles = Array.from({ length: RESAMPLES }, () => {
    const resample = blocks.map(({ x, trials }, index) => ({
      x,
      trials,
      correct: firstAtLeast(tables[index] ?? [], random.fraction()),
    }));
    return climb(resample, model, point, 1e-3).point[0];
  });
  return [quantile(middles, 0.025) ?? NaN, quantile(middles, 0.975) ?? NaN];
}

/** The chance of at most k successes, for each k. With it, a whole block costs one random draw. */
function binomialTable(trials: number, chance: number): number[] {
  const p = Math.min(Math.max(chance, 1e-12), 1 - 1e-12);
  let logMass = trials * Math.log(1 - p);
  let total = 0;
  return Array.from({ length: trials + 1 }, (_, k) => {
    total += Math.exp(logMass);
    logMass += Math.log(((trials - k) * p) / ((k + 1) * (1 - p)));
    return total;
  });
}

function firstAtLeast(rising: readonly number[], value: number): number {
  let [low, high] = [0, rising.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((rising[middle] ?? 1) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
