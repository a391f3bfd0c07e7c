import * as z from 'zod';
import { list, mapping, shorthand } from '../../keys/shapes.js';
import { level } from '../../keys/units.js';
import { flag, oneOf, refuser, wholeNumber } from '../../keys/values.js';
import type { StaircaseRule } from '../../model/procedure-settings.js';

const answers = wholeNumber(1, 1000);
const steps = list(wholeNumber(1, 1_000_000));

const rule = mapping({
  start: level.describe('The first level.'),
  min: level.describe('The lowest level.'),
  max: level.describe('The highest level.'),
  steps: steps.describe('The step before each reversal: one for each reversal.'),
  correctToHarder: answers.describe('Correct answers in a row that make it harder.'),
  wrongToEasier: answers.describe('Wrong answers in a row that make it easier.'),
  limitHits: answers.describe(
    'Correct answers at the hardest level, or wrong ones at the easiest, that end it.',
  ),
  easierSteps: steps
    .optional()
    .describe('The steps toward easier, one for each of `steps`; the same if absent.'),
  fastStart: flag.default(false).describe('One answer moves it, until its first reversal.'),
  maxTrials: wholeNumber(1, 10_000)
    .optional()
    .describe('Ends it after this many trials; no limit if absent.'),
}).transform(({ fastStart, ...given }, context): StaircaseRule => {
  const { start, min, max, steps, easierSteps = steps } = given;
  if (steps.length === 0) {
    refuser(context, 'steps')(
      'no-steps',
      'is empty',
      'Give one step for each reversal, such as [8, 4, 4, 2].',
    );
  } else if (easierSteps.length !== steps.length) {
    const message = `has ${easierSteps.length} steps, and steps has ${steps.length}`;
    refuser(context, 'easierSteps')('bad-steps', message, 'Give one of each for each reversal.');
  }
  if (min > max) refuser(context, 'min')('bad-range', `is ${min}, above max (${max})`, 'Swap them.');
  else if (start < min || start > max) {
    refuser(context, 'start')(
      'bad-range',
      `is ${start}, outside ${min} to ${max}`,
      'Start between min and max.',
    );
  }
  return fastStart ? { ...given, fastStart } : given;
});

const estimate = shorthand(
  { const: 'lastSeen' },
  (typed, context) => {
    if (oneOf('lastSeen').safeParse(typed).success) return null;
    return refuser(context)('bad-choice', `is "${typed}"`, 'Write lastSeen, or { lastReversals: 4 }.');
  },
  mapping({
    lastReversals: answers.describe('The threshold is the mean of this many of the last reversals.'),
  }).nullable(),
).transform((given) => given ?? ('lastSeen' as const));

export const keys = {
  staircases: z
    .array(rule)
    .min(1, 'is empty')
    .max(100)
    .optional()
    .describe('Up-down staircases. Several are interleaved.'),
  estimate: estimate
    .optional()
    .describe(
      "A staircase's threshold: `lastSeen`, or `{ lastReversals: n }`. If absent, the mean of the reversals after the first two.",
    ),
};

export interface StaircaseKeys {
  staircases: StaircaseRule[];
  estimate?: z.output<typeof estimate>;
}
