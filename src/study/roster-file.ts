import { parse } from 'csv-parse/sync';
import { messageOf, UserError } from '../engine/problem.js';
import type { Problem } from '../engine/problem.js';
import { isNameColumn, rosterFrom, spellingWarnings } from '../engine/roster.js';
import type { Newcomer, RosterRow } from '../engine/roster.js';
import { byteSize } from '../engine/words.js';
import { readUpTo } from './read-up-to.js';
import { decodeWholeFile } from './yaml-file.js';

const MOST_BYTES = 4 * 2 ** 20;
const DELIMITERS = [',', ';', '\t', '|'];

/** Reads a roster that was saved as CSV, whatever its delimiter and encoding. `problems` are warnings. */
export async function readRoster(path: string): Promise<{ newcomers: Newcomer[]; problems: Problem[] }> {
  const bytes = await readUpTo(path, MOST_BYTES);
  if (!bytes)
    throw new UserError(
      `${path} is over the limit of ${byteSize(MOST_BYTES)} for a roster`,
      'Check that it is the right file.',
    );
  const { text, encoding } = decodeWholeFile(bytes);
  if (text.includes('\0'))
    throw new UserError(`${path} is not text`, 'If it is a workbook, save the sheet as CSV.');
  const newcomers = rosterFrom(rowsOf(text.replaceAll('\x1a', ''), path), path);
  const message = 'This file is not UTF-8, so it was read as Windows-1252';
  const hint = 'Check the names. To make their letters certain, save it as "CSV UTF-8".';
  const guessed: Problem[] =
    encoding === 'windows-1252' ? [{ severity: 'warning', code: 'not-utf-8', path, message, hint }] : [];
  return { newcomers, problems: [...guessed, ...spellingWarnings(newcomers, path)] };
}

function rowsOf(text: string, path: string): RosterRow[] {
  // The delimiter is the one that splits the headings into the most cells, since a cell may hold any of the others.
  const headings =
    text
      .split('\n', 1000)
      .find((line) => line.split(/[,;\t|]/).some((cell) => isNameColumn(plainCell(cell)))) ?? '';
  const uses = (delimiter: string) => headings.replace(/"[^"]*"/g, '').split(delimiter).length;
  const delimiter = DELIMITERS.reduce((best, other) => (uses(other) > uses(best) ? other : best));
  const rows: RosterRow[] = [];
  try {
    // Spaces before a quoted cell are removed. The cell is matched whole, so that those inside it stay.
    parse(text.replace(new RegExp(`(?<=^|[${delimiter}]) *((?:"[^"]*")+)`, 'gm'), '$1'), {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      on_record: (cells: string[], { lines }) => {
        rows.push({ line: lines, cells: cells.map(plainCell) });
        return null;
      },
    });
  } catch (error) {
    throw new UserError(`${path} is not valid CSV: ${messageOf(error)}`, 'Check its quotation marks.');
  }
  return rows;
}

/**
 * Returns a cell's text without invisible characters, or the marks in `="007"` and `'007` that tell a spreadsheet to
 * keep the zeros.
 */
function plainCell(cell: string): string {
  const visible = cell
    .replace(/[\u200b\ufeff]/g, '')
    .replaceAll('\u00a0', ' ')
    .trim()
    .normalize('NFC');
  return visible.replace(/^=?"([^"]*)"$|^'(\d+)$/, '$1$2');
}
