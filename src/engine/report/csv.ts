// CSV that R, pandas and Excel all read as it is: one header, empty cells for what is unknown, 1 and 0 for yes and no.
import { levelValue } from '../order.js';

export type CsvValue = string | number | boolean | null | undefined;

/** Some neighbouring columns: their names, and a row's cells, each joined by commas. */
export interface Columns<Row> {
  names: string;
  cells: (row: Row) => string;
}

/** Columns from each one's name and how to get its value. */
export function columns<Row>(getters: Record<string, (row: Row) => CsvValue>): Columns<Row> {
  const all = Object.values(getters);
  return {
    names: Object.keys(getters).join(','),
    cells: (row) => all.map((get) => csvCell(get(row))).join(','),
  };
}

export function csvCell(value: CsvValue): string {
  if (typeof value === 'string') return csvText(value);
  if (typeof value === 'boolean') return value ? '1' : '0';
  return String(value ?? '');
}

const NEEDS_CARE = /^[\s=+\-@]|[",;\t\n\r]/;

export function csvText(value: string | null): string {
  if (value === null) return '';
  if (!NEEDS_CARE.test(value)) return value;
  // A spreadsheet would run `=1+1` as a formula. An apostrophe keeps it text; a signed number needs none.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) && levelValue(value) === null ? `'${value}` : value;
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
