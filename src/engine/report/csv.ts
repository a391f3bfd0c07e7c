// CSV that R, pandas and Excel all read as it is: one header, empty cells for what is unknown, 1 and 0 for yes and no.
import { levelValue } from '../order.js';

export type CsvValue = string | number | boolean | null | undefined;

/** Each column's name, and how to get its value from a row. */
export type Columns<Row> = Record<string, (row: Row) => CsvValue>;

export function csvCell(value: CsvValue): string {
  if (typeof value === 'number') return String(value);
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (value === null || value === undefined) return '';
  if (!/^[\s=+\-@]|[",;\p{Cc}]/u.test(value)) return value;
  // A spreadsheet would run `=1+1` as a formula. An apostrophe keeps it text; a signed number needs none.
  const text = /^\s*[=+\-@]/.test(value) && levelValue(value) === null ? `'${value}` : value;
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvHeader(...groups: Columns<never>[]): string {
  return `${groups.flatMap((columns) => Object.keys(columns)).join(',')}\n`;
}

/** A function that writes these columns of a row, with no line break. */
export function csvCells<Row>(columns: Columns<Row>): (row: Row) => string {
  const getters = Object.values(columns);
  return (row) => getters.map((get) => csvCell(get(row))).join(',');
}
