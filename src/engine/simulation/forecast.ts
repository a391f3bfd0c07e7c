// What a design would give: a model observer sits it many times, and each run gets the estimate that its log would.
import { taskOf } from '../model/task.js';
import type { TaskKind } from '../model/task.js';
import { estimateTest } from '../analysis/estimates.js';
import type { ScaledEstimate } from '../analysis/estimates.js';
import { fitFunction } from '../analysis/fit/fit.js';
import { chanceCorrect } from '../analysis/fit/sigmoids.js';
import type { PsychometricFunction } from '../analysis/fit/sigmoids.js';
import { fitSettingsOf } from '../analysis/summary.js';
import { areEnoughCatchTrials } from '../analysis/reliability.js';
import type { Method } from '../model/procedure-settings.js';
import type { StimulusTest } from '../model/test.js';
import type { RangeEnd } from '../procedures/procedure.js';
import { procedureOf } from '../procedures/registry.js';
import { randomFrom } from '../random.js';
import { towardEasier } from '../scale.js';
import type { Scale } from '../scale.js';
import { mean, quantile, solve, standardDeviation } from '../statistics.js';
import { psychometricFunctionOf, simulateRun } from './observer.js';
import type { Observer } from './observer.js';

/** A mean, and the range that holds 90% of runs. */
export interface Spread {
  mean: number;
  p05: number;
  p95: number;
}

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

export interface Forecast {
  test: string;
  method: Method;
  task: TaskKind;
  runs: number;
  seed: number;
  observer: Observer;
  scale: Scale | null;
  trials: Spread;
  minutes: Spread;
  /** The share of runs whose result is a bound, in any staircase or condition. */
  endedAtLimit: number;
  /** The shares of runs that would be flagged `near-limit`, and `at-chance`. */
  nearLimit: number;
  atChance: number;
  /** The share of runs with a bound or either flag. */
  boundedOrFlagged: number;
  /** The share of runs that have enough catch trials to be called reliable. Null for a test that has none. */
  enoughCatchTrials: number | null;
  /** Of the test's own threshold. This and the next two are empty for a test with conditions. */
  threshold: Accuracy | null;
  staircases: (Accuracy & { index: number })[];
  /** The same as `threshold`, where that is the one that `summarize --fit` would give. */
  fit: Accuracy | null;
  conditions: (Accuracy & { name: string; trials: Spread })[];
}

/** One run's result, for the whole test or for one of its staircases or conditions. */
type SimulatedEstimate = Pick<ScaledEstimate, 'threshold' | 'status'> & Partial<ScaledEstimate>;

/**
 * Returns how long a test takes a model observer, and how well it finds that observer's threshold, over many seeded
 * runs.
 */
export function forecast(
  test: StimulusTest,
  observer: Observer,
  options: { runs: number; seed: number; last?: number },
): Forecast {
  const procedure = procedureOf(test.procedure);
  const random = randomFrom(options.seed);
  const runs = Array.from({ length: options.runs }, () => {
    const { trials, shown, catchTrials, ms } = simulateRun(test, observer, random);
    const estimate = estimateTest(test, trials, {
      finished: true,
      hasHoles: false,
      hitCounts: 'exact',
      last: options.last,
      // A bootstrap for each run would take a thousand times as long.
      fit: (levels) => fitFunction({ levels, ...fitSettingsOf(test) }),
    });
    return { shown, ms, estimate, canBeJudged: areEnoughCatchTrials(test, catchTrials) };
  });
  const estimates = runs.map(({ estimate }) => estimate);
  const aims = procedure.aims(test.procedure);
  const truth = psychometricFunctionOf(observer, test, null);
  const threshold = test.conditions ? null : accuracyOf(estimates, truth, mean(aims));
  const shareWith = (applies: (part: SimulatedEstimate) => unknown) =>
    estimates.filter((whole) => [whole, ...whole.staircases, ...whole.conditions].some(applies)).length /
    runs.length;

  return {
    test: test.name,
    method: test.procedure.method,
    task: taskOf(test).kind,
    runs: options.runs,
    seed: options.seed,
    observer,
    scale: test.scale ?? null,
    trials: spreadOf(runs.map(({ shown }) => shown)),
    minutes: spreadOf(runs.map(({ ms }) => ms / 60_000)),
    endedAtLimit: shareWith(({ bound }) => bound),
    nearLimit: shareWith(({ nearLimit }) => nearLimit),
    atChance: shareWith(({ atChance }) => atChance),
    boundedOrFlagged: shareWith(({ bound, nearLimit, atChance }) => bound ?? nearLimit ?? atChance),
    enoughCatchTrials: test.catchTrials ? mean(runs.map(({ canBeJudged }) => Number(canBeJudged))) : null,
    threshold,
    staircases: (test.conditions ? [] : aims).map((aim, index) => ({
      index,
      ...accuracyOf(
        estimates.flatMap(({ staircases, atChance }) =>
          staircases.slice(index, index + 1).map((one) => ({ ...one, atChance })),
        ),
        truth,
        aim,
      ),
    })),
    fit: procedure.needsFit ? threshold : null,
    conditions: (test.conditions ?? []).map(({ name }, index) => {
      const own = estimates.flatMap(({ conditions }) => conditions[index] ?? []);
      return {
        name,
        trials: spreadOf(own.map(({ trials }) => trials)),
        ...accuracyOf(own, psychometricFunctionOf(observer, test, name), mean(aims)),
      };
    }),
  };
}

function spreadOf(values: number[]): Spread {
  return { mean: mean(values) ?? 0, p05: quantile(values, 0.05) ?? 0, p95: quantile(values, 0.95) ?? 0 };
}

/**
 * Returns how well some estimates find the level with the share `aim` correct, or the function's midpoint if that is
 * null.
 */
function accuracyOf(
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
  const estimates = measurements.map((attempt) => attempt.threshold).filter((level) => level !== null);
  const centre = mean(estimates);
  const endedAt = (limit: RangeEnd) =>
    attempts.filter(({ bound }) => bound === limit).length / attempts.length;
  return {
    target,
    targetCorrect,
    mean: centre,
    bias: centre === null || target === null ? null : centre - target,
    sd: standardDeviation(estimates),
    correctAtMean: centre === null ? null : chance(centre),
    noEstimate: attempts.filter((attempt) => attempt.threshold === null).length / attempts.length,
    coverage: mean(
      measurements.flatMap(({ ci95 }) =>
        ci95 && target !== null ? Number(ci95[0] <= target && target <= ci95[1]) : [],
      ),
    ),
    endedAtFloor: endedAt('floor'),
    endedAtCeiling: endedAt('ceiling'),
  };
}
