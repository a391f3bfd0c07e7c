import { nameKey } from '../names.js';
import type { Factors } from './test.js';

/** Returns a factor's value, whatever the letter case of its name. */
export function factorValue(factors: Factors, name: string): string | undefined {
  return Object.entries(factors).find(([own]) => nameKey(own) === nameKey(name))?.[1];
}

/** A number, and then perhaps a unit. A unit starts with a letter or a sign for one, so that `6/12` and `10-2` are text. */
const NUMBER_AND_UNIT = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([\p{L}%°′″].*)?$/iu;

/** Returns a factor's value as a number, with any unit that was typed after it. The value is NaN if it is no number. */
export function numberInFactor(factors: Factors, name: string): { value: number; unit?: string } {
  const [, digits, unit] = NUMBER_AND_UNIT.exec(factorValue(factors, name)?.trim() ?? '') ?? [];
  return { value: Number(digits), unit };
}
