// What a recipe says of each parameter, for each answer and variant, and where it says it.
import type { KeyPath } from '../problem.js';
import type { Scale } from '../scale.js';
import { LEVEL_WORDS, parametersOf, setting } from './keys.js';
import type { Recipe, WrittenValue } from './keys.js';
import type { ParameterValues } from './pattern.js';
import type { Amount, Quantity } from './quantities.js';
import type { CalibratedScreen } from './screen.js';

export interface ParameterSpec {
  name: string;
  quantity: Quantity;
  setting: WrittenValue;
  /** Where it is written, or would be. */
  keys: KeyPath;
  /** The default as it would be typed, if that is what this is. */
  byDefault: string | null;
}

/** Pictures of one answer that differ only by chance, at any level. */
export interface StimulusSpec {
  answer: number;
  /** Their numbers run from `first`. */
  first: number;
  variants: number;
  given: ParameterSpec[];
}

export function stimulusSpecsOf({ pattern, settings, answers = [{}], variants = 1 }: Recipe): StimulusSpec[] {
  const parameters = Object.entries(parametersOf(pattern)).map(([name, { quantity, default: typed }]) => {
    const own = settings[name];
    const byDefault = own === undefined ? typed : null;
    return { name, quantity, setting: own ?? setting(quantity).parse(typed), keys: [name], byDefault };
  });
  const changed = (given: ParameterSpec[], changes: Recipe['settings'], keys: KeyPath) =>
    given.map((one) => {
      const change = changes[one.name];
      return change === undefined
        ? one
        : { ...one, setting: change, keys: [...keys, one.name], byDefault: null };
    });
  return answers.flatMap((answer, index) => {
    const given = changed(parameters, answer, ['answers', index]);
    if (typeof variants === 'number') return { answer: index + 1, first: 1, variants, given };
    return variants.map((variant, at) => ({
      answer: index + 1,
      first: at + 1,
      variants: 1,
      given: changed(given, variant, ['variants', at]),
    }));
  });
}

export function followsLevel({ setting }: ParameterSpec): boolean {
  return typeof setting === 'string' && LEVEL_WORDS.includes(setting);
}

/** What a parameter is at this value of the scale. Null for a word, and for a unit that it can't take. */
export function amountOf(given: ParameterSpec, value: number, scale: Scale | undefined): Amount | null {
  const { quantity, setting } = given;
  if (typeof setting !== 'string') return setting;
  const amount = followsLevel(given) ? quantity.fromScale(value, scale?.unit ?? '') : null;
  return amount && setting === '-level' ? { ...amount, amount: -amount.amount } : amount;
}

export function resolveParameter(
  { quantity, setting }: Pick<ParameterSpec, 'quantity' | 'setting'>,
  screen: CalibratedScreen,
): number {
  return typeof setting === 'string'
    ? (quantity.words?.[setting]?.(screen) ?? NaN)
    : quantity.resolve(setting, screen);
}

export function valuesOf(
  { given }: StimulusSpec,
  value: number,
  scale: Scale | undefined,
  screen: CalibratedScreen,
): ParameterValues {
  return Object.fromEntries(
    given.map((one) => [
      one.name,
      resolveParameter({ ...one, setting: amountOf(one, value, scale) ?? one.setting }, screen),
    ]),
  );
}
