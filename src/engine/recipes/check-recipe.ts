// Finds the mistakes that show in how a recipe is written, before any of its levels is worked out.
import { LIMITS } from '../limits.js';
import { errorAt } from '../problem.js';
import type { AtKey, Problem } from '../problem.js';
import type { Scale } from '../scale.js';
import { count } from '../words.js';
import type { Recipe } from './keys.js';
import type { CalibratedScreen } from './screen.js';
import { amountOf, followsLevel, resolveParameter } from './stimulus-specs.js';
import type { ParameterSpec, StimulusSpec } from './stimulus-specs.js';

/**
 * These units of angle, luminance and frequency are not converted, so they are refused. Any other text is only a label.
 */
const UNCONVERTED_UNITS =
  /%|per ?cent|arc ?(min|sec)|^rad|^(asb|apostilbs?|fL|cpp)$|lambert|pixel|\/ ?(px|cm|mm|image)$/i;

/** Returns an error if a set would have more files than the limit. */
export function fileCountProblems(files: number): Problem<AtKey>[] {
  if (files <= LIMITS.imageSetFiles) return [];
  const message = `This comes to ${count(files, 'file')}, over the limit of ${count(LIMITS.imageSetFiles, 'file')} in an image set`;
  return [errorAt('too-many-files', ['levels'], message, 'Draw fewer levels, variants or frames.')];
}

/** Returns an error unless exactly one parameter says `level`, and that parameter can take the scale's unit. */
export function levelProblems(
  parameters: readonly ParameterSpec[],
  scale: Scale | undefined,
): Problem<AtKey>[] {
  const following = parameters.filter(followsLevel);
  const [first] = following;
  if (!first) {
    const names = [...new Set(parameters.map(({ name }) => name))].join(', ');
    const hint = `Write "level" as the value of the one that changes from level to level: ${names}.`;
    return [errorAt('no-level', ['levels'], 'No parameter says "level"', hint)];
  }
  const { name, keys, quantity } = first;
  const second = following.find((other) => other.name !== name);
  if (second) {
    const message = `${second.name} says "level", and so does ${name}`;
    return [errorAt('two-levels', second.keys, message, 'Give one of them a number.')];
  }
  const fixed = parameters.find(
    (one) => one.name === name && one.keys[0] === 'variants' && !followsLevel(one),
  );
  if (fixed) {
    const message = `${name} says "level", but this variant would be the same at every level`;
    return [errorAt('fixed-variant', fixed.keys, message, `Take ${name} out of the variant.`)];
  }
  if (amountOf(first, 1, scale) === null) {
    const message = `${name} is a length, and ${scale ? `the scale's unit is ${scale.unit}` : 'there is no scale to give its unit'}`;
    const hint = 'Give a scale in deg, arcmin, logMAR, px, mm or cm, as in "scale: { unit: arcmin }".';
    return [errorAt('bad-scale-unit', scale ? ['scale', 'unit'] : keys, message, hint)];
  }
  if (scale && 'step' in scale && /\b(dB|decibel|log(?!MAR))/i.test(scale.unit)) {
    const message = `${name} would take the scale's ${scale.unit} as ${quantity.unit?.name ?? 'a plain number'}`;
    const hint = `Give the scale in ${name}'s own unit, with logStep: -0.1 makes each level 1 dB less. The test's scale can be in ${scale.unit}.`;
    return [errorAt('bad-scale-unit', ['scale', 'unit'], message, hint)];
  }
  if (scale && quantity.unit && UNCONVERTED_UNITS.test(scale.unit)) {
    const message = `${name} is in ${quantity.unit.name}, and the scale's unit is ${scale.unit}`;
    const hint = `Give the recipe's scale in ${quantity.unit.name}. The test's scale can be in ${scale.unit}.`;
    return [errorAt('bad-scale-unit', ['scale', 'unit'], message, hint)];
  }
  return [];
}

/** Tells whether a parameter is given in visual angle, so that its size in pixels depends on the viewing distance. */
export function isAngle(parameter: ParameterSpec, scale: Scale | undefined): boolean {
  return parameter.quantity.angular ?? amountOf(parameter, 1, scale)?.unit === 'deg';
}

/** Returns an error for each parameter that is given in visual angle. Call it when the display has no distance. */
export function missingDistanceProblems(
  parameters: readonly ParameterSpec[],
  { scale }: Recipe,
): Problem<AtKey>[] {
  return parameters
    .filter((one) => isAngle(one, scale))
    .map(({ name, keys, defaultText, quantity }) =>
      errorAt(
        'no-distance',
        keys,
        `${name} is in degrees${defaultText === null ? '' : ` (${defaultText} by default)`}, and the display has no distance`,
        `Add one, such as "distance: 50cm", to display here or in study.yaml${quantity.angular ? '' : `, or give ${name} in px or mm`}.`,
      ),
    );
}

/** Returns an error for the first answer whose parameters are all the same as an earlier answer's. */
export function identicalAnswerProblems(
  specs: readonly StimulusSpec[],
  screen: CalibratedScreen,
): Problem<AtKey>[] {
  // Values are compared by what they mean: `right` is 90 degrees, and so is -270.
  const meaning = (one: ParameterSpec) => {
    const value = resolveParameter(one, screen);
    if (Number.isNaN(value)) return one.written;
    return one.quantity.unit?.name === 'deg' ? (value + 360) % 360 : value;
  };
  const answers = new Map<string, number>();
  for (const { answer, parameters } of specs) {
    const appearance = JSON.stringify(parameters.map(meaning));
    const twin = answers.get(appearance) ?? answer;
    answers.set(appearance, twin);
    if (twin === answer) continue;
    const message = `Answers ${twin} and ${answer} would look the same`;
    const hint = 'Give each its own value of a parameter.';
    return [errorAt('twin-answers', ['answers', answer - 1], message, hint)];
  }
  return [];
}
