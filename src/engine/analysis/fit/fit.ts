// Fits a psychometric function by maximum likelihood, or gives the reason that the data can't support one.
import { chanceOf, taskWith } from '../../model/task.js';
import { levelValue } from '../../order.js';
import { towardEasier } from '../../scale.js';
import type { Harder } from '../../scale.js';
import { figure, percent, sum } from '../../statistics.js';
import { middleInterval } from './bootstrap.js';
import { highestMaximum } from './likelihood.js';
import type { FitModel, ParameterEstimate, TrialBlock } from './likelihood.js';
import { SIGMOIDS } from './sigmoids.js';
import type { CurveName, PsychometricFunction } from './sigmoids.js';

export interface Fit extends PsychometricFunction {
  /** The 95% interval of the threshold, in levels. */
  ci95: [low: number, high: number];
}

export interface NoFit {
  code:
    | 'several-conditions'
    | 'named-levels'
    | 'unknown-guess'
    | 'negative-levels'
    | 'too-few-data'
    | 'reversed-scale'
    | 'below-chance'
    | 'no-rise'
    | 'out-of-range'
    | 'too-steep'
    | 'too-uncertain';
  message: string;
}

export type FitResult = { fit: Fit; noFit: null } | { fit: null; noFit: NoFit };

export interface FitOptions {
  curve?: CurveName;
  /** The guess rate, in place of the one that the test gives. */
  guess?: number;
  /** Seeds the bootstrap. */
  seed?: number;
}

interface FitInput {
  levels: readonly { level: string; presented: number; correct: number }[];
  buttons: number | null;
  /** The test's own guess rate, in place of the one that its buttons give. */
  guess?: number | null;
  harder?: Harder;
  conditions?: readonly unknown[];
}

const MIN_LEVELS = 3;
const MIN_TRIALS = 15;
/** A function must beat a flat line by this much in log likelihood: half of chi-squared's 5% point, on 1 degree. */
const MIN_LOG_LIKELIHOOD_GAIN = 1.92;

/**
 * Fits a psychometric function to the counts at each level, and returns it with a 95% interval for its threshold, or
 * else the reason that there is no fit. A timeout counts as a wrong answer, as it does in a staircase.
 */
export function fitLevels(data: FitInput, options: FitOptions = {}): FitResult {
  const found = findFunction(data, options);
  if ('code' in found) return { fit: null, noFit: found };
  const { fitted, blocks, model, estimate, toLevel } = found;
  const [low, high] = middleInterval(blocks, model, estimate.point, options.seed ?? 1);
  // The levels tested run from 0 to 1.
  if (high - low > 1) {
    const message =
      "the threshold's interval is wider than the range of levels tested; more trials are needed";
    return { fit: null, noFit: { code: 'too-uncertain', message } };
  }
  const a = toLevel(low);
  const b = toLevel(high);
  return { fit: { ...fitted, ci95: [Math.min(a, b), Math.max(a, b)] }, noFit: null };
}

/**
 * Returns the fitted function alone, or null if there is none. It skips the costly interval, and the check that needs
 * one, so only a forecast may use it.
 */
export function fitFunction(data: FitInput, options: FitOptions = {}): PsychometricFunction | null {
  const found = findFunction(data, options);
  return 'code' in found ? null : found.fitted;
}

/** Returns a test's guess rate: its own, or else the one that its buttons give. It is null if neither is known. */
export function guessRateOf({ buttons, guess }: Pick<FitInput, 'buttons' | 'guess'>): number | null {
  return guess ?? (buttons === null ? null : chanceOf(taskWith(buttons)));
}

interface FitWithoutInterval {
  fitted: PsychometricFunction;
  blocks: TrialBlock[];
  model: FitModel;
  estimate: ParameterEstimate;
  toLevel: (x: number) => number;
}

function findFunction(
  { levels, buttons, guess: own, harder, conditions = [] }: FitInput,
  { curve = 'normal', guess: given }: FitOptions,
): FitWithoutInterval | NoFit {
  if (conditions.length > 1)
    return { code: 'several-conditions', message: 'each condition has a function of its own' };
  const sigmoid = SIGMOIDS[curve];
  const values = levels.map(({ level }) => levelValue(level) ?? NaN);
  const guess = given ?? guessRateOf({ buttons, guess: own });
  if (!values.every(Number.isFinite))
    return { code: 'named-levels', message: 'the levels are not all numbers' };
  if (guess === null)
    return { code: 'unknown-guess', message: "the log doesn't give the number of buttons; use --guess" };
  if (sigmoid.logarithmic && values.some((value) => value < 0)) {
    return {
      code: 'negative-levels',
      message: 'a Weibull function takes no negative levels; use another curve',
    };
  }
  if (new Set(values).size < MIN_LEVELS || sum(levels.map(({ presented }) => presented)) < MIN_TRIALS) {
    return {
      code: 'too-few-data',
      message: `a fit takes at least ${MIN_TRIALS} trials over ${MIN_LEVELS} levels`,
    };
  }

  // The axis runs from hard to easy.
  const sign = towardEasier(harder);
  const axis = values.map((value) => sign * (sigmoid.logarithmic ? Math.log(value) : value));
  const onAxis = axis.filter(Number.isFinite).sort((a, b) => a - b);
  const first = onAxis[0] ?? 0;
  const last = onAxis.at(-1) ?? 1;
  const toLevel = (x: number) =>
    (sigmoid.logarithmic ? Math.exp : Number)(sign * (first + x * (last - first)) + 0);
  const blocks = levels.map(({ presented, correct }, index) => ({
    x: ((axis[index] ?? 0) - first) / (last - first),
    trials: presented,
    correct,
  }));
  const model = { sigmoid, guess };
  const estimate = highestMaximum(blocks, model);
  const rejection = reasonToRejectFit(blocks, model, estimate, toLevel);
  if (rejection) return rejection;

  const [middle, logScale, lapse] = estimate.point;
  const levelAt = (z: number) => toLevel(middle + z * Math.exp(logScale));
  const width = Math.abs(levelAt(sigmoid.z95) - levelAt(sigmoid.z05));
  const fitted = {
    threshold: levelAt(0),
    width,
    lapse,
    guess,
    curve,
    ...(harder === 'higher' && { harder }),
  };
  return { fitted, blocks, model, estimate, toLevel };
}

/** Returns the first reason that the data don't support the best function found, or null if they do. */
function reasonToRejectFit(
  blocks: TrialBlock[],
  { sigmoid, guess }: FitModel,
  { point, logLikelihood }: ParameterEstimate,
  toLevel: (x: number) => number,
): NoFit | null {
  const rising = toLevel(1) > toLevel(0);
  const trials = sum(blocks.map((block) => block.trials));
  const accuracy = sum(blocks.map(({ correct }) => correct)) / trials;
  if (trendStatistic(blocks, accuracy, trials) < -1.96) {
    return {
      code: 'reversed-scale',
      message: `accuracy ${rising ? 'falls' : 'rises'} as the level rises, so the scale seems to be reversed`,
    };
  }
  if (accuracy < guess - 1.96 * Math.sqrt((guess * (1 - guess)) / trials)) {
    const message =
      'accuracy is below chance, which happens when buttons are swapped to reverse a scale, or with many timeouts';
    return { code: 'below-chance', message };
  }
  const flat =
    trials * sum([accuracy, 1 - accuracy].map((share) => (share > 0 ? share * Math.log(share) : 0)));
  if (!(logLikelihood - flat >= MIN_LOG_LIKELIHOOD_GAIN)) {
    return {
      code: 'no-rise',
      message: `accuracy (${percent(accuracy)} overall) shows no clear ${rising ? 'rise' : 'fall'} with the level`,
    };
  }
  const [middle, logScale] = point;
  if (middle < 0 || middle > 1) {
    return {
      code: 'out-of-range',
      message: `the threshold lies ${middle < 0 === rising ? 'below' : 'above'} the levels tested`,
    };
  }
  const placesWhere = (wanted: (height: number) => boolean) =>
    blocks.map(({ x }) => x).filter((x) => wanted(sigmoid.height((x - middle) / Math.exp(logScale))));
  if (placesWhere((height) => height > 0.01 && height < 0.99).length < 2) {
    const from = figure(toLevel(Math.max(0, ...placesWhere((height) => height <= 0.01))));
    const to = figure(toLevel(Math.min(1, ...placesWhere((height) => height >= 0.99))));
    return {
      code: 'too-steep',
      message: `accuracy jumps between levels ${from} and ${to}; closer levels or more trials are needed`,
    };
  }
  return null;
}

/** Returns the Cochran-Armitage statistic on the ranks of the levels: a z score, negative if accuracy falls. */
function trendStatistic(blocks: TrialBlock[], accuracy: number, trials: number): number {
  const ranked = blocks.toSorted((a, b) => a.x - b.x);
  const centre = sum(ranked.map((block, rank) => block.trials * rank)) / trials;
  const score = sum(ranked.map(({ correct }, rank) => correct * (rank - centre)));
  const spread = sum(ranked.map((block, rank) => block.trials * (rank - centre) ** 2));
  return score / Math.sqrt(accuracy * (1 - accuracy) * spread);
}
