// How near the estimates of many simulated runs come to the observer's own threshold, mean over places, or area.
import { areaInterval } from '../analysis/csf-text.js';
import type { ScaledEstimate, TestEstimate } from '../analysis/estimates.js';
import { chanceCorrect } from '../analysis/fit/sigmoids.js';
import type { PsychometricFunction } from '../analysis/fit/sigmoids.js';
import { countedConditions } from '../analysis/shown-threshold.js';
import type { Test } from '../model/test.js';
import { logSensitivity } from '../procedures/csf/curve.js';
import { areaBetween } from '../procedures/csf/results.js';
import { frequencyOf } from '../procedures/csf/stimuli.js';
import type { LevelRange } from '../procedures/drawn-levels.js';
import type { RangeEnd } from '../procedures/procedure.js';
import { towardEasier } from '../scale.js';
import { mean, solve, standardDeviation } from '../statistics.js';
import type { Observer } from './observer.js';

/**
 * How well the runs' estimates find a level. Bounds and results at chance are no estimates of it, and are left out of the
 * mean, bias and SD. Each figure is null if too few runs are left.
 */
export interface Accuracy {
  /** The level to be found. Null if the observer never gives `targetCorrect`. */
  target: number | null;
  targetCorrect: number;
  mean: number | null;
  /** The mean, less the target. */
  bias: number | null;
  sd: number | null;
  /** The observer's chance of being correct at the mean. */
  correctAtMean: number | null;
  /** The share of runs that gave no estimate. */
  noEstimate: number;
  /** The share of the estimates' own 95% intervals that hold the target. Null if they have none. */
  coverage: number | null;
  endedAtFloor: number;
  endedAtCeiling: number;
}

/** How the estimates of any one number scatter about it. */
export type Scatter = Pick<Accuracy, 'target' | 'mean' | 'bias' | 'sd' | 'coverage'>;

/** One run's result, for the whole test or for one of its staircases or conditions. */
export type SimulatedEstimate = Pick<ScaledEstimate, 'threshold' | 'status'> & Partial<ScaledEstimate>;

/**
 * Returns how well some estimates find the level with the share `aim` correct, or the function's midpoint if that is
 * null.
 */
export function accuracyOf(
  attempts: readonly SimulatedEstimate[],
  truth: PsychometricFunction,
  aim: number | null,
): Accuracy {
  const { threshold, width, guess, lapse } = truth;
  const chance = chanceCorrect(truth);
  const targetCorrect = aim ?? chance(threshold);
  const reachable = targetCorrect > guess + 1e-6 && targetCorrect < 1 - lapse - 1e-6;
  const levelAt = (easier: number) => threshold + towardEasier(truth.harder) * easier;
  const target = reachable
    ? Number(
        levelAt(solve((easier) => chance(levelAt(easier)), targetCorrect, -3 * width, 3 * width)).toPrecision(
          7,
        ),
      )
    : null;
  const measurements = attempts.filter(({ status, atChance }) => status !== 'limit' && !atChance);
  const found = scatterAbout(target, measurements);
  return {
    ...found,
    ...sharesOf(attempts),
    targetCorrect,
    correctAtMean: found.mean === null ? null : chance(found.mean),
  };
}

/**
 * Returns how well the runs find the mean of a test's conditions, if it has one, and each condition on average. Few fields
 * have no bound, so here bounds are kept. Each counts as its end of the range, as it does in a result, and so does a target
 * that lies beyond. Results at chance are left out.
 */
export function accuracyOverConditions(
  runs: readonly TestEstimate[],
  conditions: readonly Accuracy[],
  range: LevelRange | null,
): { threshold: Accuracy | null; meanError: number | null } {
  const { min = -Infinity, max = Infinity } = range ?? {};
  const targets = conditions.map(({ target }) =>
    target === null ? null : Math.min(Math.max(target, min), max),
  );
  const shown = ({ boundLevel, threshold, ci95 }: ScaledEstimate) => ({
    threshold: boundLevel ?? threshold,
    ci95,
  });
  const errors = runs.flatMap((run) =>
    countedConditions(run.conditions).flatMap((condition, index) => {
      const { threshold } = shown(condition);
      const target = targets[index] ?? null;
      return threshold === null || target === null || condition.atChance ? [] : Math.abs(threshold - target);
    }),
  );
  const [first] = conditions;
  const hasMean = new Set(runs[0]?.conditions.map(({ images }) => images)).size === 1;
  if (!first || !hasMean) return { threshold: null, meanError: mean(errors) };
  const target = targets.every((one) => one !== null) ? mean(targets) : null;
  const found = scatterAbout(target, runs.filter(({ atChance }) => !atChance).map(shown));
  return {
    threshold: { ...found, ...sharesOf(runs), targetCorrect: first.targetCorrect, correctAtMean: null },
    meanError: mean(errors),
  };
}

/** Returns how well the runs find the area under an observer's curve, or null unless both have one. */
export function areaAccuracyOf(
  runs: readonly TestEstimate[],
  test: Test,
  { curve }: Observer,
): Scatter | null {
  if (!curve || !runs.some(({ csf }) => csf)) return null;
  const frequencies = (test.conditions ?? []).map(frequencyOf).filter((frequency) => frequency !== null);
  const target = areaBetween(frequencies)((frequency) => logSensitivity(curve, frequency));
  const curves = runs.filter(({ atChance }) => !atChance).map(({ csf }) => csf);
  return scatterAbout(
    target,
    curves.filter((csf) => csf !== null).map((csf) => ({ threshold: csf.area, ci95: areaInterval(csf) })),
  );
}

function scatterAbout(
  target: number | null,
  results: readonly Pick<SimulatedEstimate, 'threshold' | 'ci95'>[],
): Scatter {
  const estimates = results.map(({ threshold }) => threshold).filter((level) => level !== null);
  const centre = mean(estimates);
  const intervals = results.flatMap(({ ci95 }) => (ci95 ? [ci95] : []));
  return {
    target,
    mean: centre,
    bias: centre === null || target === null ? null : centre - target,
    sd: standardDeviation(estimates),
    coverage:
      target === null ? null : mean(intervals.map(([low, high]) => Number(low <= target && target <= high))),
  };
}

function sharesOf(
  attempts: readonly SimulatedEstimate[],
): Pick<Accuracy, 'noEstimate' | 'endedAtFloor' | 'endedAtCeiling'> {
  const shareWith = (applies: (attempt: SimulatedEstimate) => boolean) =>
    attempts.filter(applies).length / attempts.length;
  const endedAt = (limit: RangeEnd) => shareWith(({ bound }) => bound === limit);
  return {
    noEstimate: shareWith(({ threshold }) => threshold === null),
    endedAtFloor: endedAt('floor'),
    endedAtCeiling: endedAt('ceiling'),
  };
}
