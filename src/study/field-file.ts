// Reads a visual field for a model observer, from a CSV that has a row for each place.
import { LIMITS } from '../engine/limits.js';
import { UserError } from '../engine/problem.js';
import type { FieldRow } from '../engine/simulation/model-observers.js';
import { count } from '../engine/words.js';
import { readCsvRows } from './csv-file.js';

/** The headings that each column may have, with or without a unit. `summarize --per condition` writes `xDeg` and `yDeg`. */
const HEADINGS = {
  x: /^x[\s_([]*(deg|degrees|°)?[)\]]?$/i,
  y: /^y[\s_([]*(deg|degrees|°)?[)\]]?$/i,
  threshold: /^(threshold|sensitivity|db)[\s_([]*(db)?[)\]]?$/i,
};
const COLUMNS = ['x', 'y', 'threshold'] as const;
const EXAMPLE = 'Give it the headings x,y,threshold, and a row for each place, such as -9,21,27.';

/** Returns the places of a field and their thresholds. A row that has no threshold is left out. */
export async function readField(path: string): Promise<FieldRow[]> {
  const tooManyRows = () =>
    new UserError(
      `${path} is over the limit of ${count(LIMITS.conditions, 'row')} for a field`,
      'Give one field.',
    );
  const { rows } = await readCsvRows(path, {
    name: 'a field',
    isHeading: (cell) => HEADINGS.threshold.test(cell),
    mostRows: LIMITS.conditions,
    tooManyRows,
  });
  const columnsIn = (cells: string[]) =>
    COLUMNS.map((name) => cells.findIndex((cell) => HEADINGS[name].test(cell)));
  const header = rows.find(({ cells }) => !columnsIn(cells).includes(-1));
  if (!header) throw new UserError(`${path} has no columns x, y and threshold`, EXAMPLE);
  const columns = columnsIn(header.cells);
  const body = rows.filter(
    ({ line, cells }) => line > header.line && !/^(|na|n\/a|null|nan)$/i.test(cells[columns[2] ?? 0] ?? ''),
  );
  if (body.length > LIMITS.conditions) throw tooManyRows();

  const lines = new Map<string, number>();
  return body.map(({ line, cells }) => {
    if (cells.findLastIndex(Boolean) >= header.cells.length)
      throw new UserError(
        `${path}:${line} has more cells than there are headings`,
        'Write decimals with a point.',
      );
    const [x = NaN, y = NaN, threshold = NaN] = columns.map((column, index) => {
      const cell = cells[column] ?? '';
      const number = numberIn(cell);
      if (Math.abs(number) <= 1000) return number;
      throw new UserError(
        `${path}:${line} has "${cell}" for ${COLUMNS[index] ?? ''}`,
        `Write a number. ${EXAMPLE}`,
      );
    });
    const earlier = lines.get([x, y].join());
    if (earlier !== undefined)
      throw new UserError(
        `${path}:${line} has the same place as line ${earlier}`,
        'Give one field, of one eye.',
      );
    lines.set([x, y].join(), line);
    return { x, y, threshold };
  });
}

/** Returns a cell's number, or NaN. A bound, such as `<0` or `>28`, is taken as 1 dB beyond. */
function numberIn(cell: string): number {
  const [, sign, digits] =
    /^'?([<>])?\s*([-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?)$/i.exec(
      cell.normalize('NFKC').replace('−', '-').replace(',', '.'),
    ) ?? [];
  return Number(digits) + Number(sign === '>') - Number(sign === '<');
}
