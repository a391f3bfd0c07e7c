// Gathers what a recipe says of each parameter, for each answer and variant, and where it says it.
import type { KeyPath } from '../problem.js';
import type { Scale } from '../scale.js';
import { LEVEL_WORDS, parametersOf, writtenValueSchema } from './keys.js';
import type { Recipe, WrittenValue, WrittenValues } from './keys.js';
import type { ParameterValues } from './pattern.js';
import type { Amount, Quantity } from './quantities.js';
import type { CalibratedScreen } from './screen.js';

/** One parameter of a pattern, as the recipe specifies it for some of its stimuli. */
export interface ParameterSpec {
  name: string;
  quantity: Quantity;
  written: WrittenValue;
  /** Where in the recipe the value is written, or would be. */
  keys: KeyPath;
  /** The default as it would be typed, if the recipe leaves the parameter out. Otherwise null. */
  defaultText: string | null;
}

/** The parameters of those stimuli of one answer that differ only by chance, before a level is chosen. */
export interface StimulusSpec {
  answer: number;
  /** There are `variants` of these stimuli at each level, numbered from `first`. */
  first: number;
  variants: number;
  parameters: ParameterSpec[];
}

/**
 * Returns a spec for each answer, or for each answer and listed variant. A variant's value wins over an answer's, which
 * wins over the recipe's own, which wins over the default.
 */
export function stimulusSpecsOf({
  pattern,
  parameters: topLevel,
  answers = [{}],
  variants = 1,
}: Recipe): StimulusSpec[] {
  const shared = Object.entries(parametersOf(pattern)).map(([name, { quantity, default: typed }]) => {
    const own = topLevel[name];
    const defaultText = own === undefined ? typed : null;
    return {
      name,
      quantity,
      written: own ?? writtenValueSchema(quantity).parse(typed),
      keys: [name],
      defaultText,
    };
  });
  const changed = (parameters: ParameterSpec[], changes: WrittenValues, keys: KeyPath) =>
    parameters.map((one) => {
      const change = changes[one.name];
      return change === undefined
        ? one
        : { ...one, written: change, keys: [...keys, one.name], defaultText: null };
    });
  return answers.flatMap((answer, index) => {
    const parameters = changed(shared, answer, ['answers', index]);
    if (typeof variants === 'number') return { answer: index + 1, first: 1, variants, parameters };
    return variants.map((variant, at) => ({
      answer: index + 1,
      first: at + 1,
      variants: 1,
      parameters: changed(parameters, variant, ['variants', at]),
    }));
  });
}

/** Tells whether a parameter is written as `level` or `-level`. */
export function followsLevel({ written }: ParameterSpec): boolean {
  return typeof written === 'string' && LEVEL_WORDS.includes(written);
}

/**
 * Returns a parameter's amount when the scale has this value. It returns null for a word such as `white`, and for a
 * scale whose unit the parameter can't take.
 */
export function amountOf(parameter: ParameterSpec, value: number, scale: Scale | undefined): Amount | null {
  const { quantity, written } = parameter;
  if (typeof written !== 'string') return written;
  const amount = followsLevel(parameter) ? quantity.fromScale(value, scale?.unit ?? '') : null;
  return amount && written === '-level' ? { ...amount, amount: -amount.amount } : amount;
}

/** Returns a parameter as the number that patterns work with. It returns NaN for `level`, which has no value yet. */
export function resolveParameter(
  { quantity, written }: Pick<ParameterSpec, 'quantity' | 'written'>,
  screen: CalibratedScreen,
): number {
  return typeof written === 'string'
    ? (quantity.words?.[written]?.(screen) ?? NaN)
    : quantity.resolve(written, screen);
}

/** Returns the numbers that a pattern draws with, when the scale has this value. */
export function valuesOf(
  { parameters }: StimulusSpec,
  value: number,
  scale: Scale | undefined,
  screen: CalibratedScreen,
): ParameterValues {
  return Object.fromEntries(
    parameters.map((one) => [
      one.name,
      resolveParameter({ ...one, written: amountOf(one, value, scale) ?? one.written }, screen),
    ]),
  );
}
