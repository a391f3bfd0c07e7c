import * as z from 'zod';
import { LIMITS } from '../../limits.js';
import type { CsfSettings } from '../../model/procedure-settings.js';
import { endsOf } from '../../scale.js';
import { count } from '../../words.js';
import { positive, rate } from '../bayesian/keys.js';
import { beliefFromLog, isUsableRange, jointProcedure } from '../joint/procedure.js';
import type { JointRules } from '../joint/procedure.js';
import type { CountedTrial, InCondition, JointProcedure } from '../procedure.js';
import type { Design } from '../strategy.js';
import type { CsfBelief } from './belief.js';
import { csfSettings, FEWEST_FREQUENCIES, impossibleContrast, keys, MOST_TRIALS } from './keys.js';
import { bandOf, csfSummaryOf } from './results.js';
import type { BandPoint } from './results.js';
import { csfSteps, csfStrategy } from './steps.js';

const RULES: JointRules<CsfSettings, CsfBelief> = {
  steps: csfSteps,
  suits: ({ procedure, conditions }) => conditions?.length === procedure.frequencies.length,
  conclude: (belief) => ({ sdOfMean: null, csf: csfSummaryOf(belief) }),
};

export const csf: JointProcedure<CsfSettings, { csf: z.output<typeof keys> }> = {
  ...jointProcedure('csf', RULES),
  keys: {
    csf: keys.optional().describe('The quick contrast sensitivity function: one curve for all frequencies.'),
  },
  settings: (given, test) => csfSettings(given.csf, test),
  logged: z
    .looseObject({
      method: z.literal('csf'),
      min: z.int(),
      max: z.int(),
      trials: z.int().min(1).max(MOST_TRIALS),
      guess: rate,
      spread: positive,
      lapse: rate,
      frequencies: z.array(positive).min(FEWEST_FREQUENCIES).max(LIMITS.csfFrequencies),
      contrast: z.object({ atZero: positive, logStep: z.number().refine(Boolean) }),
    })
    .refine(
      (settings) => isUsableRange(settings) && impossibleContrast(settings, settings.contrast) === undefined,
    ),
  strategy: csfStrategy,
  outline: ({ trials }) => `Quick CSF, ${count(trials, 'trial')}`,
  sampleLevel: (settings) =>
    String(endsOf(settings, settings.contrast.logStep > 0 ? 'lower' : 'higher').easiest),
  guess: ({ guess }) => guess,
};

/** Returns the curve and band that a test's trials give, for drawing. It is empty if they are not trials of this test. */
export function sensitivityBand(
  design: Design<CsfSettings>,
  trials: readonly (CountedTrial & InCondition)[],
): BandPoint[] {
  const belief = beliefFromLog(RULES, design, trials);
  return belief ? bandOf(belief) : [];
}
