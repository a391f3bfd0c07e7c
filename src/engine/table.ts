export type Cell = string | number | null;

/** Lays out rows in aligned columns of plain text. Columns of numbers align right, and null shows as a dash. */
export function textTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const lines = [header, ...rows].map((row) => row.map((cell) => String(cell ?? '-').replace(/\s/g, ' ')));
  const columns = header.map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, line[column]?.length ?? 0), 0),
    numeric:
      rows.length > 0 &&
      lines.slice(1).every((line) => /^(-|[<>~]?[+-]?[\d.,]+%?)$/.test(line[column] ?? '')),
  }));
  const pad = (line: string[]) =>
    columns.map(({ width, numeric }, column) => (line[column] ?? '')[numeric ? 'padStart' : 'padEnd'](width));
  return lines.map((line) => pad(line).join('  ').trimEnd()).join('\n');
}
