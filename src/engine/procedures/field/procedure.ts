import * as z from 'zod';
import { LIMITS } from '../../limits.js';
import type { FieldSettings } from '../../model/procedure-settings.js';
import { warningAt } from '../../problem.js';
import { isUsableRange, jointProcedure } from '../joint/procedure.js';
import type { ThresholdBelief } from '../joint/steps.js';
import type { JointProcedure } from '../procedure.js';
import type { FieldBelief } from './belief.js';
import { fieldSettings, isTypicalUsable, keys, MOST_TRIALS_AT_A_PLACE } from './keys.js';
import { fieldSteps, fieldStrategy } from './steps.js';

export const field: JointProcedure<FieldSettings, { field: z.output<typeof keys> }> = {
  ...jointProcedure('field', {
    steps: fieldSteps,
    suits: ({ conditions = [], harder }) =>
      harder === 'higher' && conditions.length > 0 && conditions.length <= LIMITS.fieldPlaces,
    conclude: (belief, thresholds) => ({ sdOfMean: sdOfMean(belief, thresholds), csf: null }),
  }),
  keys: {
    field: keys.optional().describe('Perimetry, in which each place is predicted from its neighbours.'),
  },
  settings: (given, test) => fieldSettings(given.field, test),
  logged: z
    .looseObject({
      method: z.literal('field'),
      min: z.int(),
      max: z.int(),
      typical: z.int(),
      stopSd: z.number().min(0),
      maxTrials: z.int().min(1).max(MOST_TRIALS_AT_A_PLACE),
    })
    .refine((settings) => isUsableRange(settings) && isTypicalUsable(settings)),
  strategy: fieldStrategy,
  outline: ({ min, max }) => `Field, levels ${min} to ${max}`,
  sampleLevel: ({ min }) => String(min),

  advise({ catchTrials }) {
    if (catchTrials?.blank) return [];
    const message =
      'has no blank catch trials, so someone who presses at random would get a field that looks healthy';
    return [warningAt('field-without-blanks', ['field'], message, 'Add "catchTrials: { blank: 10% }".')];
  },
};

/** Returns the SD of the mean over places, without the blind spot. Their errors are taken to be as correlated as their z. */
function sdOfMean({ model, covariance }: FieldBelief, thresholds: readonly ThresholdBelief[]): number {
  const counted = [...thresholds.keys()].filter((index) => model.loneChances[index] !== 1);
  const between = (a: number, b: number) => covariance[a * thresholds.length + b] ?? 0;
  const decibelsInZ = (index: number) => (thresholds[index]?.sd ?? 0) / Math.sqrt(between(index, index));
  let variance = 0;
  for (const a of counted)
    for (const b of counted) variance += decibelsInZ(a) * decibelsInZ(b) * between(a, b);
  return Math.sqrt(variance) / counted.length;
}
