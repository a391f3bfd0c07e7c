// A model observer sits a test many times, through the same engine as the player.
import { fitFunction } from '../analysis/fit/fit.js';
import { chanceCorrect, SIGMOIDS, solve } from '../analysis/fit/sigmoids.js';
import type { PsychometricFunction } from '../analysis/fit/sigmoids.js';
import { averagedReversals } from '../analysis/staircases.js';
import { mean, quantile, standardDeviation } from '../analysis/statistics.js';
import type { MocsSettings, StaircaseRule, Test } from '../config/types.js';
import { levelValue } from '../order.js';
import { UserError } from '../problem.js';
import { randomFrom } from '../run/random.js';
import { answer, responseFor, start } from '../run/run.js';
import { count } from '../words.js';
import { answerMs } from './simulated-log.js';

/** Sees by a cumulative normal, and guesses otherwise. */
export interface Observer {
  /** The level that is seen half of the time. */
  threshold: number;
  /** The normal's SD, in levels. */
  slope: number;
  lapse: number;
  guess: number;
  /** The time taken over each press. */
  rtMs: number;
}

/** A mean, and the range that holds 90% of runs. */
export interface Spread {
  mean: number;
  p05: number;
  p95: number;
}

/** How well the runs' estimates find a level. Each figure is null if too few runs gave an estimate. */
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
}

export interface Forecast {
  test: string;
  method: Test['procedure']['method'];
  runs: number;
  seed: number;
  observer: Observer;
  trials: Spread;
  minutes: Spread;
  /** The share of runs in which a limit ended a staircase. */
  endedAtLimit: number;
  staircases: (Accuracy & { index: number; endedAtFloor: number; endedAtCeiling: number })[];
  /** For a MOCS: the threshold that `summarize --fit` would give. */
  fit: Accuracy | null;
}

const MAX_TRIALS = 20_000;

/** A design can be tried before its stimuli are drawn: any level has one. */
class AnyLevel extends Map<string, readonly string[]> {
  override get(): readonly string[] {
    return ['1_1.png'];
  }
}

/**
 * The share of correct answers at which a staircase is as likely to move down as up: 70.7% for two down and one up,
 * 79.4% for three down (Levitt, 1971).
 */
function settlingPoint({ correctToHarder, wrongToEasier }: StaircaseRule): number {
  const movesDown = (p: number) => {
    const [rest, restWrong] = [p ** (correctToHarder - 1), (1 - p) ** (wrongToEasier - 1)];
    return (rest * (1 - restWrong * (1 - p))) / (rest + restWrong - rest * restWrong);
  };
  return solve(movesDown, 0.5, 0, 1);
}

export function forecast(
  test: Test,
  observer: Observer,
  options: { runs: number; seed: number; last?: number },
): Forecast {
  const { procedure } = test;
  if (procedure.method === 'mocs') requireNumericLevels(test.name, procedure);
  const { threshold, slope, lapse, guess } = observer;
  const width = slope * (SIGMOIDS.normal.z95 - SIGMOIDS.normal.z05);
  const truth: PsychometricFunction = { curve: 'normal', threshold, width, lapse, guess };
  const chance = chanceCorrect(truth);
  const random = randomFrom(options.seed);
  const runs = Array.from({ length: options.runs }, () =>
    sit(test, random.draw(), observer.rtMs, (level) => random.fraction() < chance(level)),
  );
  const share = (counts: (run: SatRun) => boolean) => runs.filter(counts).length / runs.length;
  const rules = procedure.method === 'staircase' ? procedure.staircases : [];
  const fitted = (run: SatRun) =>
    fitFunction({ levels: [...run.levels.values()], buttons: test.buttons.length })?.threshold ?? null;
  return {
    test: test.name,
    method: procedure.method,
    runs: options.runs,
    seed: options.seed,
    observer,
    trials: spreadOf(runs.map(({ trials }) => trials)),
    minutes: spreadOf(runs.map(({ ms }) => ms / 60_000)),
    endedAtLimit: share(({ staircases }) => staircases.some(({ limit }) => limit !== null)),
    staircases: rules.map((rule, index) => {
      const estimates = runs.map(({ staircases }) => {
        const { reversals = [], limit } = staircases[index] ?? {};
        return limit ? null : mean(averagedReversals(reversals, options.last));
      });
      const endedAt = (limit: Limit) => share(({ staircases }) => staircases[index]?.limit === limit);
      const accuracy = accuracyOf(estimates, truth, settlingPoint(rule));
      return { index, ...accuracy, endedAtFloor: endedAt('floor'), endedAtCeiling: endedAt('ceiling') };
    }),
    fit: procedure.method === 'mocs' ? accuracyOf(runs.map(fitted), truth, chance(threshold)) : null,
  };
}

/** The observer needs a number for each level. */
function requireNumericLevels(name: string, { levels }: MocsSettings): void {
  const named = levels.find(({ level }) => levelValue(level) === null);
  if (!named) return;
  throw new UserError(
    `"${name}" has the level "${named.level}", but a model observer needs numbers`,
    'Try it with --answers.',
  );
}

type Limit = 'floor' | 'ceiling';

interface SatRun {
  trials: number;
  ms: number;
  staircases: { reversals: number[]; limit: Limit | null }[];
  levels: Map<string, { level: string; presented: number; correct: number }>;
}

function sit(test: Test, seed: number, rtMs: number, sees: (level: number) => boolean): SatRun {
  const sat: SatRun = { trials: 0, ms: 0, staircases: [], levels: new Map() };
  for (let run = start(test, new AnyLevel(), seed); run.trial;) {
    const { level } = run.trial.stimulus;
    const correct = sees(Number(level));
    const response = responseFor(test, run.trial, correct ? 'correct' : 'incorrect');
    const step = answer(run, response);
    sat.ms +=
      run.trial.gapMs + answerMs(test, rtMs, response.kind === 'timeout') + (test.nextButton ? rtMs : 0);
    if (run.trial.staircase) {
      const staircase = (sat.staircases[run.trial.staircase.index] ??= { reversals: [], limit: null });
      if (step.events.some(({ id }) => id === 'reversal')) staircase.reversals.push(Number(level));
      staircase.limit = correct ? 'floor' : 'ceiling';
    } else {
      const counts = sat.levels.get(level) ?? { level, presented: 0, correct: 0 };
      sat.levels.set(level, {
        level,
        presented: counts.presented + 1,
        correct: counts.correct + Number(correct),
      });
    }
    if (++sat.trials > MAX_TRIALS) {
      const hint = 'Ask for fewer reversals, or for shorter runs of answers before a move.';
      throw new UserError(`"${test.name}" did not end within ${count(MAX_TRIALS, 'trial')}`, hint);
    }
    run = step.run;
  }
  // A staircase that is short of reversals was ended by a limit, and its last answer tells which.
  const rules = test.procedure.method === 'staircase' ? test.procedure.staircases : [];
  sat.staircases.forEach((staircase, index) => {
    if (staircase.reversals.length === rules[index]?.steps.length) staircase.limit = null;
  });
  return sat;
}

function spreadOf(values: number[]): Spread {
  return { mean: mean(values) ?? 0, p05: quantile(values, 0.05) ?? 0, p95: quantile(values, 0.95) ?? 0 };
}

function accuracyOf(
  attempts: (number | null)[],
  truth: PsychometricFunction,
  targetCorrect: number,
): Accuracy {
  const { threshold, width, guess, lapse } = truth;
  const chance = chanceCorrect(truth);
  const reachable = targetCorrect > guess + 1e-6 && targetCorrect < 1 - lapse - 1e-6;
  const target = reachable
    ? Number(solve(chance, targetCorrect, threshold - 3 * width, threshold + 3 * width).toPrecision(7))
    : null;
  const estimates = attempts.filter((estimate) => estimate !== null);
  const centre = mean(estimates);
  return {
    target,
    targetCorrect,
    mean: centre,
    bias: centre === null || target === null ? null : centre - target,
    sd: standardDeviation(estimates),
    correctAtMean: centre === null ? null : chance(centre),
    noEstimate: (attempts.length - estimates.length) / attempts.length,
  };
}
