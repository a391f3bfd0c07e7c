/** Returns the arithmetic mean, or null if there are no values. */
export function mean(values: readonly number[]): number | null {
  return values.length === 0 ? null : sum(values) / values.length;
}

/** Returns the total of the values, which is 0 if there are none. */
export function sum(values: readonly number[]): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Returns the sample standard deviation, or null if there are fewer than two values. */
export function standardDeviation(values: readonly number[]): number | null {
  if (values.length < 2) return null;
  const centre = sum(values) / values.length;
  let squares = 0;
  for (const value of values) squares += (value - centre) ** 2;
  return Math.sqrt(squares / (values.length - 1));
}

/**
 * Returns the value below which this share of the values lies, interpolated as R does by default. It is null if there
 * are no values.
 */
export function quantile(values: readonly number[], share: number): number | null {
  const sorted = Float64Array.from(values).sort();
  const at = (sorted.length - 1) * share;
  const below = sorted[Math.floor(at)];
  const above = sorted[Math.ceil(at)];
  return below === undefined || above === undefined ? null : below + (above - below) * (at % 1);
}

/** Rounds a value to this many decimal places. */
export function rounded(value: number, decimals: number): number;
/** Rounds a value that may be missing. Null stays null. */
export function rounded(value: number | null, decimals: number): number | null;
export function rounded(value: number | null, decimals: number): number | null {
  return value === null ? null : Math.round(value * 10 ** decimals) / 10 ** decimals;
}

/** Rounds a value to three significant digits, for a figure that is less certain than a threshold. */
export function threeDigits(value: number): number {
  return Number(value.toPrecision(3));
}

/** Formats a level or a threshold for people to read: four significant digits, or a whole number from 1,000 up. */
export function figure(value: number): string {
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

/** Formats a share as a percentage, so that 0.25 gives `25%`. */
export function percent(share: number, decimals = 0): string {
  return `${(100 * share).toFixed(decimals)}%`;
}

/** Finds by bisection the place between `low` and `high` at which a rising function reaches a value. */
export function solve(rising: (x: number) => number, value: number, low: number, high: number): number {
  let below = low;
  let above = high;
  for (let step = 0; step < 60; step++) {
    const middle = (below + above) / 2;
    if (rising(middle) < value) below = middle;
    else above = middle;
  }
  return (below + above) / 2;
}
