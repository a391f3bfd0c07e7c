// The keys of `field`, and what it needs of the rest of its test.
import type * as z from 'zod';
import { mapping } from '../../keys/shapes.js';
import { decimal } from '../../keys/units.js';
import { wholeNumber } from '../../keys/values.js';
import { LIMITS } from '../../limits.js';
import { knownUnit } from '../../model/known-units.js';
import type { FieldSettings } from '../../model/procedure-settings.js';
import { indexOfRepeat } from '../../order.js';
import type { Scale } from '../../scale.js';
import { figure } from '../../statistics.js';
import { count } from '../../words.js';
import { GRID_KEYS } from '../bayesian/keys.js';
import { refuseUnusableRange } from '../joint/procedure.js';
import type { ProcedureContext } from '../procedure.js';

/** A healthy eye may see past a screen's dimmest level, so `typical` may lie this many dB outside the range. */
const TYPICAL_OUTSIDE = 20;
export const MOST_TRIALS_AT_A_PLACE = 30;

export const keys = mapping({
  min: GRID_KEYS.min,
  max: GRID_KEYS.max,
  typical: decimal(-1_000_000, 1_000_000)
    .transform((given) => Math.round(given) + 0)
    .describe('The level that a healthy eye just sees, on average over the places.'),
  stopSd: decimal(0, 100)
    .default(3)
    .describe("Finishes a place once its threshold's SD is this small, in dB."),
  maxTrials: wholeNumber(1, MOST_TRIALS_AT_A_PLACE)
    .default(8)
    .describe('Finishes a place after this many trials there.'),
});

/** Tells whether `typical` is near enough to the range for the model to hold both. */
export function isTypicalUsable({ min, max, typical }: Omit<FieldSettings, 'method'>): boolean {
  return typical >= min - TYPICAL_OUTSIDE && typical <= max + TYPICAL_OUTSIDE;
}

/** Returns the settings of a `field`, and refuses a test that is not one-button perimetry in steps of 1 dB. */
export function fieldSettings(given: z.output<typeof keys>, test: ProcedureContext): FieldSettings {
  const { task, refuse } = test;
  refuseUnusableRange(given, (key) => refuse('field', key));
  if (!isTypicalUsable(given)) {
    const message = `is ${given.typical}, over ${TYPICAL_OUTSIDE} dB outside ${given.min} to ${given.max}`;
    refuse('field', 'typical')('bad-range', message, 'Give the level that a healthy eye just sees.');
  }
  if (task.kind !== 'detect') {
    const has = task.kind === 'choose' ? `${task.among} buttons or alternatives` : 'task: compare';
    const hint = 'Give it one button, for "I saw it", or use zest or questPlus.';
    refuse('field')('field-needs-one-button', `needs one button, but the test has ${has}`, hint);
  }
  refuseOtherLevels(test);
  refuseOtherPlaces(test);
  return { method: 'field', ...given };
}

/** Returns the dB from one level to the next, or null if the scale doesn't say. */
function decibelsInStep(scale: Scale): number | null {
  const dimension = knownUnit(scale.unit)?.dimension;
  if ('step' in scale) return dimension === 'decibels' ? Math.abs(scale.step) : null;
  return dimension === 'luminance' || dimension === 'share' ? Math.abs(10 * scale.logStep) : null;
}

/** A test of pictures that has no scale is taken at its word. A recipe with no scale counts in its parameter's own unit. */
function refuseOtherLevels({ scale, harder, namesRecipe, refuse }: ProcedureContext): void {
  const step = scale ? decibelsInStep(scale) : namesRecipe ? null : 1;
  if (step !== 1) {
    const found =
      step !== null
        ? `are ${figure(step)} dB apart`
        : scale
          ? `are in steps of ${scale.unit}`
          : 'have no scale';
    const hint = namesRecipe
      ? 'Give the recipe a scale such as { unit: dB, reference: 316.23 }, or use zest.'
      : 'Make a folder for each dB, and write "scale: { unit: dB }", or use zest.';
    refuse('field')('field-needs-decibels', `needs levels that are 1 dB apart, but these ${found}`, hint);
  } else if (harder !== 'higher') {
    const hint = 'Number the levels in dB of dimming, and add "harder: higher".';
    refuse('field')('field-needs-decibels', 'needs higher levels to be harder, as on a perimeter', hint);
  }
}

function refuseOtherPlaces({ conditions = [], refuse }: ProcedureContext): void {
  const places = conditions.map(({ at }) => JSON.stringify(at));
  const repeat = indexOfRepeat(places);
  if (!conditions.some(({ at }) => at)) {
    const hint = 'Add "conditions: { grid: 10-2 }", or a list of conditions that each have "at".';
    refuse('field')('field-needs-places', 'needs places, but the test has none', hint);
  } else if (places.length > LIMITS.fieldPlaces) {
    const message = `has ${count(places.length, 'place')}, over the limit of ${LIMITS.fieldPlaces} for a field`;
    refuse('conditions')('list-too-long', message, 'Share them out among several tests.');
  } else if (repeat >= 0) {
    const [first, second] = conditions.filter((_, index) => places[index] === places[repeat]);
    const message = `has one threshold for each place, but "${first?.name ?? ''}" and "${second?.name ?? ''}" are at the same one`;
    refuse('field')(
      'field-needs-places',
      message,
      'Move one of them, or make a test for each kind of stimulus.',
    );
  }
}
