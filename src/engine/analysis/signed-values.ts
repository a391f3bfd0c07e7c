// Means and quantiles of values of which some are only bounds. Statisticians call these censored data.
import type { Scale } from '../scale.js';
import { figure, mean, quantile } from '../statistics.js';

/** The true value lies below (`<`) or above (`>`) a bound. `~` marks what rests on bounds of both kinds. */
export type BoundSign = '<' | '>' | '~';

/** A value on a test's scale. Its sign is empty unless it is only a bound. */
export interface SignedValue {
  value: number;
  sign: BoundSign | '';
}

/** Formats a value with its sign, and with its unit if there is a scale: `0.3 logMAR`, `<0 dB`. */
export function signedText({ value, sign }: SignedValue, scale?: Scale | null): string {
  return `${sign}${figure(value)}${scale ? ` ${scale.unit}` : ''}`;
}

/** Returns the mean with each bound at its end, or null if there are no values. Any bound makes it a bound. */
export function signedMean(values: readonly SignedValue[]): SignedValue | null {
  return signedStatistic(values, mean);
}

/**
 * Returns a quantile with each bound ranked at its end, or null if there are no values. It is a bound only if it would
 * change were the true values far beyond their bounds.
 */
export function signedQuantile(values: readonly SignedValue[], share: number): SignedValue | null {
  return signedStatistic(values, (numbers) => quantile(numbers, share));
}

/** This is beyond any threshold. Infinity would not do, as nothing can be interpolated toward it. */
const FAR = 1e100;

function signedStatistic(
  values: readonly SignedValue[],
  statistic: (numbers: number[]) => number | null,
): SignedValue | null {
  const value = statistic(values.map((one) => one.value));
  if (value === null) return null;
  const dependsOn = (side: BoundSign, far: number) =>
    statistic(values.map((one) => (one.sign === side || one.sign === '~' ? far : one.value))) !== value;
  const mayBeAbove = dependsOn('>', FAR);
  if (dependsOn('<', -FAR)) return { value, sign: mayBeAbove ? '~' : '<' };
  return { value, sign: mayBeAbove ? '>' : '' };
}
