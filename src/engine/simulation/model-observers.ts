// Observers whose threshold in each condition follows from a contrast sensitivity function, or from a visual field.
import { degreesOfPlace } from '../analysis/estimates.js';
import type { Condition, Test } from '../model/test.js';
import { UserError } from '../problem.js';
import { levelAt, logSensitivity } from '../procedures/csf/curve.js';
import type { SensitivityCurve } from '../procedures/csf/curve.js';
import { LOG_SPREAD } from '../procedures/csf/keys.js';
import { contrastStepsOf, frequencyOf } from '../procedures/csf/stimuli.js';
import { mean } from '../statistics.js';
import { count, shortList } from '../words.js';
import type { Observer } from './observer.js';

type Sight = Pick<Observer, 'threshold' | 'thresholds' | 'slope' | 'slopes' | 'curve' | 'humphreyOffset'>;

/** The model patient's shares of false presses, and of misses at the plainest levels. */
export const MODEL_PATIENT = { guess: 0.03, lapse: 0.01 };
/** The increment, in cd/m², that a Humphrey perimeter calls 0 dB. */
export const HUMPHREY_ZERO = 3183;

/** A row of a field is for a test's place if it is within this many degrees of it. */
const SAME_PLACE = 0.5;
/** A blind spot that a field leaves out has this threshold, in a Humphrey's dB. */
const BLIND = -20;

/** One row of a visual field: a place in degrees right of and above fixation, and its threshold in levels. */
export interface FieldRow {
  x: number;
  y: number;
  threshold: number;
}

/** Returns the thresholds of someone who has this curve. It throws unless the test's levels are contrasts at frequencies. */
export function sightFromCurve({ name, scale, conditions = [] }: Test, curve: SensitivityCurve): Sight {
  const contrast = contrastStepsOf(scale);
  const frequencies = conditions.map(frequencyOf);
  if (!contrast || conditions.length === 0 || !frequencies.every((frequency) => frequency !== null))
    throw new UserError(
      `"${name}" can't be sat by a curve, which needs a scale in contrast with a logStep, and a frequency for each condition`,
      'Give the observer a threshold and a slope.',
    );
  const levels = frequencies.map((frequency) => levelAt(contrast, logSensitivity(curve, frequency)));
  return {
    threshold: mean(levels) ?? NaN,
    thresholds: byName(conditions, levels),
    slope: LOG_SPREAD / Math.abs(contrast.logStep),
    curve,
  };
}

/**
 * Returns the thresholds and slopes of the model patient who has this field. Their frequency of seeing is shallower where
 * the threshold is deeper, as Henson and others (2000) found. A level plus `offset` is in a Humphrey's dB.
 */
export function sightFromField(test: Test, rows: readonly FieldRow[], offset: number, path: string): Sight {
  const { name, conditions = [] } = test;
  if (test.harder !== 'higher' || test.distanceCm === undefined || !conditions.some(({ at }) => at))
    throw new UserError(
      `"${name}" can't be sat by a field, which needs places, a distance and "harder: higher"`,
      'Give the observer a threshold and a slope.',
    );
  const levels = conditions.map((condition) => {
    const [x = NaN, y = NaN] = degreesOfPlace(test, condition) ?? [];
    const away = (row: FieldRow) => Math.hypot(row.x - x, row.y - y);
    const [nearest] = rows.filter((row) => away(row) <= SAME_PLACE).sort((a, b) => away(a) - away(b));
    return nearest?.threshold ?? (condition.blindSpot ? BLIND - offset : undefined);
  });
  if (!levels.every((level) => level !== undefined)) {
    const missing = conditions.filter((_, index) => levels[index] === undefined).map((one) => one.name);
    throw new UserError(
      `${path} has no threshold for ${count(missing.length, 'place')} of "${name}": ${shortList(missing)}`,
      "Give a row for each, with x to the right and y upward, in degrees. A left eye's field is a right eye's with the sign of x changed.",
    );
  }
  const slopes = levels.map((level) => Math.min(6, Math.exp(3.27 - 0.081 * (level + offset))));
  return {
    threshold: mean(levels) ?? NaN,
    thresholds: byName(conditions, levels),
    slope: mean(slopes) ?? NaN,
    slopes: byName(conditions, slopes),
    humphreyOffset: offset,
  };
}

function byName(conditions: readonly Condition[], values: readonly number[]): Record<string, number> {
  return Object.fromEntries(conditions.map(({ name }, index) => [name, values[index] ?? NaN]));
}
