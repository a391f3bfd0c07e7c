// Turns a test's trials into its thresholds. Summaries, `status`, the report and forecasts all come through here.
import { DEFAULT_PPI, degreesOf } from '../geometry.js';
import { hitCountsOf } from '../log/original/dialects.js';
import { byCondition, isScored } from '../log/test-log.js';
import type { LoggedTest, LoggedTrial, TestLog } from '../log/test-log.js';
import { isQuestionnaire } from '../model/questionnaire.js';
import { combinedStatus, NO_ESTIMATE } from '../procedures/procedure.js';
import type { CountedTrial, Estimate, Evidence, FittedThreshold, Track } from '../procedures/procedure.js';
import { procedureOf } from '../procedures/registry.js';
import { valueAt, valueInterval } from '../scale.js';
import { mean, rounded, sum } from '../statistics.js';
import { summarizeLevels, tallyLevels } from './levels.js';
import type { LevelSummary } from './levels.js';

/** An estimate, with its threshold and interval in the unit of the test's scale too. */
export interface ScaledEstimate extends Estimate {
  value: number | null;
  valueCi95: [low: number, high: number] | null;
}

export interface ConditionSummary extends ScaledEstimate {
  name: string;
  /** The place right of and above the centre, in device pixels. `degrees` is null unless the test gives a distance. */
  at: [x: number, y: number];
  degrees: [x: number, y: number] | null;
  images: string | null;
  trials: number;
  correct: number;
  levels: LevelSummary[];
}

export interface TestEstimate extends ScaledEstimate {
  conditions: ConditionSummary[];
}

/** Fits the levels of one condition, or of a whole test if `condition` is null. */
export type Fitter = (levels: LevelSummary[], condition: string | null) => FittedThreshold | null;

export interface EstimateOptions extends Omit<Evidence, 'harder' | 'fit'> {
  /** It is called only for a procedure whose threshold comes from a fit. */
  fit: Fitter;
}

/** Returns the thresholds of a log. `last` averages that many of the last reversals, whatever the test says. */
export function estimateLog(log: TestLog, fit: Fitter, last?: number): TestEstimate {
  return estimateTest(log.test, log.trials.filter(isScored), {
    finished: log.outcome === 'finished',
    hasHoles: log.hasHoles,
    hitCounts: hitCountsOf(log),
    last,
    fit,
  });
}

/** Tells whether a test's thresholds come from fitted functions, as those of constant stimuli do. */
export function needsFit({ procedure }: LoggedTest): boolean {
  return procedure !== undefined && !isQuestionnaire(procedure) && procedureOf(procedure).needsFit;
}

/**
 * Returns the estimate of a test, and of each of its conditions. The test's own threshold is the mean of its
 * conditions' thresholds, provided that they all show the same image set and each has a threshold.
 */
export function estimateTest(
  test: LoggedTest,
  trials: readonly (CountedTrial & Pick<LoggedTrial, 'condition'>)[],
  { fit, ...evidence }: EstimateOptions,
): TestEstimate {
  const { procedure, harder = 'lower' } = test;
  const conditions: ConditionSummary[] = [];
  for (const [name, own] of byCondition(test, trials)) {
    const levels = () => summarizeLevels(tallyLevels(own));
    const estimate = estimateCondition(procedure, own, {
      ...evidence,
      harder,
      fit: () => fit(levels(), name),
    });
    if (name === null) return { ...withScaleValues(test, estimate), conditions };
    const staircases = estimate.staircases.map((staircase) => ({ ...staircase, condition: name }));
    const correct = own.filter(({ verdict }) => verdict === 'correct').length;
    conditions.push({
      name,
      trials: own.length,
      correct,
      ...withScaleValues(test, { ...estimate, staircases }),
      ...placeOf(test, name),
      levels: levels(),
    });
  }
  return { ...withScaleValues(test, combineConditions(conditions)), conditions };
}

function estimateCondition(
  procedure: LoggedTest['procedure'],
  trials: readonly CountedTrial[],
  evidence: Evidence,
): Estimate {
  if (!procedure) return { ...NO_ESTIMATE, status: 'damaged' };
  if (isQuestionnaire(procedure))
    return { ...NO_ESTIMATE, status: evidence.finished ? 'complete' : 'cut-short' };
  return procedureOf(procedure).estimate(procedure, trials, evidence);
}

/** Returns the estimate of a whole test from those of its conditions, whose errors are taken as independent. */
function combineConditions(conditions: readonly ConditionSummary[]): Estimate {
  const { status, bound } = combinedStatus(conditions);
  const staircases = conditions.flatMap((one) => one.staircases);
  const thresholds = conditions.map((one) => one.threshold);
  const sds = conditions.map((one) => one.sd);
  const alike = conditions.every(({ images }) => images === conditions[0]?.images);
  const threshold = alike && thresholds.every((one) => one !== null) ? mean(thresholds) : null;
  if (threshold === null) return { ...NO_ESTIMATE, status, bound, staircases };
  const sd = sds.every((one) => one !== null)
    ? Math.sqrt(sum(sds.map((one) => one ** 2))) / sds.length
    : null;
  const only = conditions.length === 1 ? conditions[0] : undefined;
  const ci95 =
    only?.ci95 ??
    (sd === null ? null : ([threshold - 1.96 * sd, threshold + 1.96 * sd] satisfies [number, number]));
  return { threshold, sd, ci95, status, bound, staircases };
}

/** Adds to an estimate its threshold and interval in the unit of the test's scale. */
function withScaleValues(
  { scale }: LoggedTest,
  { threshold, sd, ci95, status, bound, staircases }: Estimate,
): ScaledEstimate {
  const value = threshold === null ? null : valueAt(scale, threshold);
  return {
    threshold,
    sd,
    ci95,
    value,
    valueCi95: ci95 && valueInterval(scale, ci95),
    status,
    bound,
    staircases,
  };
}

function placeOf(test: LoggedTest, name: string): Pick<ConditionSummary, 'at' | 'degrees' | 'images'> {
  const { distanceCm, ppi = DEFAULT_PPI } = test;
  const { at: { x, y } = { x: 0, y: 0 }, images = test.images ?? null } =
    test.conditions?.find((one) => one.name === name) ?? {};
  const angle = (pixels: number) => rounded(degreesOf(pixels, { ppi, distanceCm: distanceCm ?? NaN }), 2);
  return { at: [x, y], degrees: distanceCm === undefined ? null : [angle(x), angle(y)], images };
}

/**
 * Returns the tracks of one condition, or of all conditions in order. There is one for each description that the
 * procedure gives.
 */
export function tracksOf({ test, trials }: TestLog, condition?: string): Track[] {
  const { procedure, harder = 'lower' } = test;
  if (!procedure || isQuestionnaire(procedure)) return [];
  return [...byCondition(test, trials.filter(isScored))]
    .filter(([name]) => name === (condition ?? name))
    .flatMap(([, own]) => procedureOf(procedure).tracks(procedure, own, harder));
}
