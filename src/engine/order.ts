/**
 * Compares two names by code point (`1_1`, `1_10`, `1_2`), which is the order of a level's stimuli, of movie frames and
 * of bundle entries.
 */
export function byCodePoint(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}

let collator: Intl.Collator | undefined;

/** Compares two names in the order that people expect (`p2` before `p10`), the same in every locale. */
export function byNaturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b) || byCodePoint(a, b);
}

/** Returns the number that a level's name spells, or null if the name is not a decimal number. */
export function levelValue(level: string): number | null {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(level) ? Number(level) : null;
}

/** Returns levels sorted by value if all are numbers, and otherwise in natural order. */
export function sortLevels(levels: Iterable<string>): string[] {
  const names = [...levels];
  return names.every((level) => levelValue(level) !== null)
    ? names.sort((a, b) => Number(a) - Number(b) || byCodePoint(a, b))
    : names.sort(byNaturalOrder);
}

/** Returns the index of the first value that equals an earlier one, or -1 if there is none. A null equals nothing. */
export function indexOfRepeat(values: readonly unknown[]): number {
  return values.findIndex((value, index) => value !== null && values.indexOf(value) < index);
}
