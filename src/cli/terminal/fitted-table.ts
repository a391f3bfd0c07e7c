import { textTable } from '../../engine/table.js';
import type { Cell } from '../../engine/table.js';

/** Returns the terminal's width in columns, or Infinity if the output goes to a file or a pipe. */
export function terminalWidth(): number {
  return (process.stdout.isTTY && process.stdout.columns) || Infinity;
}

/**
 * Returns a table for a terminal of this width. The `spare` columns are left out, in their order, until the others fit.
 * A last cell that still has no room goes under its row.
 */
export function fittedTable(
  headings: readonly string[],
  rows: readonly (readonly Cell[])[],
  spare: readonly string[],
  width: number,
): string {
  const last = headings.length - 1;
  const ends = [headings, ...rows].map((row) => String(row[last] ?? '-').replace(/\s/g, ' '));
  const shortestEnd = ends.slice(1).reduce((least, { length }) => Math.min(least, length), Infinity);

  for (let dropped = 0; ; dropped++) {
    const gone = spare.slice(0, dropped);
    const kept = (_: unknown, column: number) => column < last && !gone.includes(headings[column] ?? '');
    const lines = textTable(
      headings.filter(kept),
      rows.map((row) => row.filter(kept)),
    ).split('\n');
    const used = lines.reduce((most, { length }) => Math.max(most, length), 0);
    const fits = (length: number) => used + (length && length + 2) <= width;
    if (dropped < spare.length && !fits(shortestEnd)) continue;
    const whole = lines.map((line, row) => {
      const end = ends[row] ?? '';
      if (end === '' || fits(end.length)) return `${line.padEnd(used)}  ${end}`.trimEnd();
      return row === 0 ? line : `${line}\n  └ ${end}`;
    });
    return whole.join('\n');
  }
}
