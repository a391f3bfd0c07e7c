/** Code-point order (`1_1`, `1_10`, `1_2`): the order of decks, movie frames and bundle entries. */
export function byCodePoint(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}

let collator: Intl.Collator | undefined;

/** The order that people expect (`p2` before `p10`), the same in every locale. */
export function byNaturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b) || byCodePoint(a, b);
}

/** A level's value, if its name is a decimal number. */
export function levelValue(level: string): number | null {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(level) ? Number(level) : null;
}

/** Levels by value if all are numbers, else in natural order. */
export function sortLevels(levels: Iterable<string>): string[] {
  const names = [...levels];
  return names.every((level) => levelValue(level) !== null)
    ? names.sort((a, b) => Number(a) - Number(b) || byCodePoint(a, b))
    : names.sort(byNaturalOrder);
}
