import { structuredPatch } from 'diff';

interface Change {
  /** The lines of the base that it replaces, counted from 0, with `to` left out. */
  from: number;
  to: number;
  lines: string[];
}

/** Both sides' changes to a text. Null if they touch the same or neighbouring lines, where only a person can choose. */
export function mergeTexts(base: string, ours: string, theirs: string): string | null {
  const [mine, others] = [changesFrom(base, ours), changesFrom(base, theirs)];
  if (!mine || !others) return null;
  const distinct = new Map([...mine, ...others].map((change) => [JSON.stringify(change), change]));
  const lastFirst = [...distinct.values()].sort((a, b) => b.from - a.from);
  if (lastFirst.some(({ to }, index) => to >= (lastFirst[index - 1]?.from ?? Infinity))) return null;
  return lastFirst
    .reduce(
      (lines, change) => [...lines.slice(0, change.from), ...change.lines, ...lines.slice(change.to)],
      ended(base).split('\n'),
    )
    .join('\n');
}

const ended = (text: string) => (text.endsWith('\n') ? text : `${text}\n`);

function changesFrom(base: string, changed: string): Change[] | undefined {
  const patch = structuredPatch('', '', ended(base), ended(changed), '', '', {
    context: 0,
    maxEditLength: 5000,
  });
  return patch?.hunks.map(({ oldStart, oldLines, lines }) => ({
    from: oldStart - 1,
    to: oldStart - 1 + oldLines,
    lines: lines.filter((line) => line.startsWith('+')).map((line) => line.slice(1)),
  }));
}
