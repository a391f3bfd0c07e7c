import { diff3Merge } from 'node-diff3';

/**
 * Returns a text with both sides' changes. It is null if they touch the same or neighbouring lines, where only a person
 * can choose.
 */
export function mergeTexts(base: string, ours: string, theirs: string): string | null {
  const regions = diff3Merge(linesOf(ours), linesOf(base), linesOf(theirs));
  if (regions.some(({ conflict }) => conflict)) return null;
  return regions
    .flatMap(({ ok = [] }) => ok)
    .map((line) => `${line}\n`)
    .join('');
}

function linesOf(text: string): string[] {
  return text.replace(/\n$/, '').split('\n');
}
