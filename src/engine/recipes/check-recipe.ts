// Finds the mistakes that show in how a recipe is written, before any of its levels is worked out.
import { LIMITS } from '../limits.js';
import { indexOfRepeat } from '../order.js';
import { errorAt } from '../problem.js';
import type { AtKey, Problem } from '../problem.js';
import type { Scale } from '../scale.js';
import { nameKey } from '../names.js';
import { count } from '../words.js';
import type { Recipe } from './keys.js';
import { bareName, recipeParameters } from './layers.js';
import type { CalibratedScreen } from './screen.js';
import { amountOf, followsLevel, valuesOf } from './stimulus-specs.js';
import type { ParameterSpec, StimulusSpec } from './stimulus-specs.js';

/** Returns an error if a set would have more files than the limit. */
export function fileCountProblems(files: number): Problem<AtKey>[] {
  if (files <= LIMITS.imageSetFiles) return [];
  const message = `This comes to ${count(files, 'file')}, over the limit of ${count(LIMITS.imageSetFiles, 'file')} in an image set`;
  return [errorAt('too-many-files', ['levels'], message, 'Draw fewer levels, variants or frames.')];
}

/** Returns an error if a recipe's conditions, levels, answers and listed variants come to too many to work out. */
export function combinationProblems({ conditions, levels, answers, variants }: Recipe): Problem<AtKey>[] {
  const lists = [conditions, levels, answers, variants].filter((given) => Array.isArray(given));
  const total = lists.reduce((product, { length }) => product * length, 1);
  if (!conditions) return fileCountProblems(total);
  if (total <= LIMITS.imageSetFiles) return [];
  const message = `These conditions come to ${count(total, 'stimulus', 'stimuli')}, over the limit of ${count(LIMITS.imageSetFiles, 'stimulus', 'stimuli')} in a recipe`;
  return [errorAt('too-many-files', ['conditions'], message, 'Draw fewer conditions, levels or variants.')];
}

/** Returns an error for each place that gives one thing in two ways, such as both `step` and `speed`. */
export function twoWaysProblems({
  layers,
  settings,
  answers = [],
  conditions = [],
  variants,
}: Recipe): Problem<AtKey>[] {
  const declared = recipeParameters(layers);
  const groups = [
    settings,
    ...[...answers, ...conditions].map((one) => one.settings),
    ...(Array.isArray(variants) ? variants : []),
  ];
  return groups.flatMap((group) =>
    group.flatMap(({ name, keys }) => {
      const other = declared.get(name)?.insteadOf;
      if (!group.some((setting) => setting.name === other)) return [];
      return [errorAt('two-ways', keys, `${name} is given beside ${other ?? ''}`, 'Give one of them.')];
    }),
  );
}

/** Returns an error for each parameter that needs a duration and has none, and for `frames` beside a duration. */
export function durationProblems(specs: readonly StimulusSpec[]): Problem<AtKey>[] {
  const durationIn = ({ parameters }: StimulusSpec) => parameters.find(({ name }) => name === 'duration');
  const someDuration = specs.map(durationIn).find((found) => found !== undefined);
  const hint = 'Add one at the top of the recipe, such as "duration: 500ms".';
  return specs.flatMap((spec) => {
    const frames = spec.parameters.find(({ name }) => bareName(name) === 'frames');
    if (durationIn(spec))
      return frames
        ? [errorAt('two-ways', frames.keys, `${frames.name} is given beside duration`, 'Give one of them.')]
        : [];
    const timed = spec.parameters.filter(({ needsDuration }) => needsDuration);
    if (timed.length === 0 && someDuration && !frames)
      return [
        errorAt(
          'no-duration',
          someDuration.keys,
          'duration is given for some stimuli, and the others would be stills',
          hint,
        ),
      ];
    return timed.map(({ name, keys }) =>
      errorAt('no-duration', keys, `${name} needs a movie, and the recipe has no duration`, hint),
    );
  });
}

/** Returns an error unless the right number of one condition's parameters say `level`. */
export function levelProblems(
  parameters: readonly ParameterSpec[],
  { layers, levels, scale, settings }: Recipe,
): Problem<AtKey>[] {
  const following = parameters.filter(followsLevel);
  const [first] = following;
  if (first && !levels) {
    const hint = `${first.name} says "level", so add them, as in "levels: { min: 0, max: 20 }".`;
    return [errorAt('missing-key', ['levels'], 'the file has no levels', hint)];
  }
  if (!first) {
    const replaced = parameters.find(
      ({ name, keys }) =>
        keys[0] === 'conditions' && settings.some((one) => one.name === name && followsLevel(one)),
    );
    if (replaced) {
      const message = `${replaced.name} says "level", but a condition gives it one value at every level`;
      return [
        errorAt(
          'no-level',
          replaced.keys,
          message,
          'Let another parameter say "level", or take this one out of the conditions.',
        ),
      ];
    }
    if (!levels && !scale) return [];
    const names = [...new Set(parameters.map(({ name }) => name))].slice(0, 20).join(', ');
    const hint = `Write "level" as the value of the one that changes from level to level: ${names}.`;
    return [errorAt('no-level', [levels ? 'levels' : 'scale'], 'No parameter says "level"', hint)];
  }
  const second = following.find((other) => other.name !== first.name);
  if (second && layers[0]?.name === '') {
    const message = `${second.name} says "level", and so does ${first.name}`;
    return [
      errorAt(
        'two-levels',
        second.keys,
        message,
        'Give one of them a number. If both are meant, write the pattern under "layers:".',
      ),
    ];
  }
  const fixed = parameters.find(
    (one) =>
      one.keys[0] === 'variants' && !followsLevel(one) && following.some(({ slot }) => slot === one.slot),
  );
  if (!fixed) return [];
  const message = `${fixed.name} says "level", but this variant would be the same at every level`;
  return [errorAt('fixed-variant', fixed.keys, message, `Take ${fixed.name} out of the variant.`)];
}

/** Returns an error if a parameter that follows the level can't take the scale's unit. */
export function scaleUnitProblems(
  parameters: readonly ParameterSpec[],
  { scale }: Recipe,
  parameterScale: Scale | undefined,
): Problem<AtKey>[] {
  const following = parameters.filter(followsLevel);
  const misfit = following.find((one) => amountOf(one, 1, parameterScale) === null);
  const { name, quantity, keys } = misfit ?? following[0] ?? {};
  if (!name || !quantity || !keys) return [];
  const isLogarithm = scale?.reference === null && /\b(dB|decibel|log(?!MAR))/i.test(scale.unit);
  if (isLogarithm && ('step' in scale || misfit) && quantity.fromScale(1, '')) {
    const message = `${name} would take the scale's ${scale.unit} as ${quantity.unit?.name ?? 'a plain number'}`;
    const hint = `For dB of dimming, give its value at 0 dB, as in "scale: { unit: dB, reference: 316.23 }". Otherwise give the scale in ${name}'s own unit, with logStep.`;
    return [errorAt('bad-scale-unit', ['scale', 'unit'], message, hint)];
  }
  if (!misfit) return [];
  const message = `${name} is ${quantity.wording.kind}, and ${scale ? `the scale's unit is ${scale.unit}` : 'there is no scale to give its unit'}`;
  return [
    errorAt(
      'bad-scale-unit',
      scale ? ['scale', 'unit'] : keys,
      message,
      `Give a scale in ${quantity.wording.scaleUnits}.`,
    ),
  ];
}

/** Tells whether a parameter is given in visual angle, so that its size in pixels depends on the viewing distance. */
export function isAngle(parameter: ParameterSpec, scale: Scale | undefined): boolean {
  return parameter.quantity.angular ?? amountOf(parameter, 1, scale)?.unit === 'deg';
}

/** Returns an error for each parameter that is given in visual angle. Call it when the display has no distance. */
export function missingDistanceProblems(
  parameters: readonly ParameterSpec[],
  scale: Scale | undefined,
): Problem<AtKey>[] {
  return parameters
    .filter((one) => isAngle(one, scale))
    .map(({ name, keys, typed, isDefault, quantity }) =>
      errorAt(
        'no-distance',
        keys,
        `${name} is in degrees${isDefault ? ` (${typed} by default)` : ''}, and the display has no distance`,
        `Add one, such as "distance: 50cm", to display here or in study.yaml${quantity.angular ? '' : `, or give ${name} in px or mm`}.`,
      ),
    );
}

/** Returns an error for the first answer whose parameters are all the same as an earlier answer's. */
export function identicalAnswerProblems(
  specs: readonly StimulusSpec[],
  screen: CalibratedScreen,
): Problem<AtKey>[] {
  const answers = new Map<string, number>();
  for (const spec of specs) {
    const values = valuesOf(spec, NaN, undefined, screen);
    // Values are compared by what they come to: `right` is 90 degrees, and so is -270.
    const appearance = JSON.stringify(
      spec.parameters.map(({ slot, quantity, written }) => {
        const value = values[slot] ?? NaN;
        if (Number.isNaN(value)) return [slot, written];
        return [slot, quantity.unit?.name === 'deg' ? (value + 360) % 360 : value];
      }),
    );
    const twin = answers.get(appearance) ?? spec.answer;
    answers.set(appearance, twin);
    if (twin === spec.answer) continue;
    const message = `Answers ${twin} and ${spec.answer} would look the same`;
    return [
      errorAt(
        'twin-answers',
        ['answers', spec.answer - 1],
        message,
        'Give each its own value of a parameter.',
      ),
    ];
  }
  return [];
}

/** Returns an error for the first answer whose label is that of an earlier one. */
export function repeatedLabelProblems({ answers = [] }: Recipe): Problem<AtKey>[] {
  const labels = answers.map(({ label }) => label && nameKey(label));
  const repeat = indexOfRepeat(labels);
  if (repeat < 0) return [];
  const message = `label is "${answers[repeat]?.label ?? ''}", like that of an earlier answer`;
  return [errorAt('repeated-name', ['answers', repeat, 'label'], message, 'Give each answer its own.')];
}
