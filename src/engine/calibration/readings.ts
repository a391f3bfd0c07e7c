// Takes photometer readings from the rows of a table, as a spreadsheet or a meter's own software saves it.
import { UserError } from '../problem.js';
import type { Problem } from '../problem.js';
import { MAX_PIXEL } from './gamma.js';
import type { Reading } from './gamma.js';

export interface ReadingsRow {
  line: number;
  cells: string[];
}

/** The columns that the user chose, each by its heading or by its position, counted from 1. */
export interface ColumnChoice {
  pixelColumn?: string;
  luminanceColumn?: string;
}

export interface ReadingsTable {
  readings: Reading[];
  /** The pixel values whose rows have no luminance. */
  unmeasured: string[];
  /** The heading of the luminances' column, which may name their unit. */
  heading: string;
}

const PIXEL_HEADING = /pixel|gr[ae]y|rgb|dac|input|^(level|value|code)$/i;
/** A capital Y is luminance, and a small y is chromaticity. */
const LUMINANCE_HEADING = /\b(lum|Lum|LUM)|_[Ll]um|cd.?m|^[Nn]its?$|^(Y|L[Vv]?)\b/;
const NUMBER = /^[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?$/i;
const NOT_MEASURED = /^(|-|n\/?a|nan|null|#n\/a)$/i;
const MOST_PROBLEMS = 10;

/** Returns a cell without its unit or the spaces and apostrophes that mark thousands, and with a plain minus sign. */
const numberText = (cell = '') =>
  cell
    .replace(/\s*(cd\s*\/?\s*m\S*|nits?)$/i, '')
    .replace(/^\u2212/, '-')
    .replace(/(?<=\d)[\s'’](?=\d{3})/g, '');

/** Tells whether a cell holds a number, with either decimal mark, and perhaps with a unit of luminance after it. */
export function isNumeric(cell: string): boolean {
  return NUMBER.test(numberText(cell));
}

/**
 * Returns the readings in a table, passing over titles, notes and rows with no reading yet. Throws a UserError that
 * lists the bad rows.
 */
export function readingsFrom(
  rows: readonly ReadingsRow[],
  path: string,
  choice: ColumnChoice = {},
): ReadingsTable {
  const start = rows.findIndex(({ cells }) => cells.filter(isNumeric).length >= 2);
  const firstFull = rows[start];
  if (!firstFull) {
    const hint = 'Each row needs a pixel value and its luminance, as in: 128,84.2';
    throw new UserError(`${path} has no readings`, hint);
  }
  const isHeading = (cell: string) => !NOT_MEASURED.test(cell) && !isNumeric(cell);
  const headed = rows
    .slice(0, start)
    .findLastIndex(({ cells }) => cells.filter(isHeading).length >= 2 && !cells.some(isNumeric));
  const headings = rows[headed]?.cells ?? [];
  const { pixelAt, luminanceAt } = findColumns(headings, firstFull.cells, path, choice);
  const listed = rows.slice(headed + 1).map(({ line, cells }) => ({
    line,
    pixel: cells[pixelAt] ?? '',
    luminance: cells[luminanceAt] ?? '',
    beyondHeadings: headings[luminanceAt] && !headings[luminanceAt + 1] ? cells[luminanceAt + 1] : undefined,
  }));
  const body = listed.filter(({ luminance }) => !NOT_MEASURED.test(luminance));
  const unmeasured = listed
    .filter(({ pixel, luminance }) => isNumeric(pixel) && NOT_MEASURED.test(luminance))
    .map(({ pixel }) => pixel);

  const mark = decimalMark(body.map(({ luminance }) => numberText(luminance)));
  const problems: Problem[] = [];
  const readings = body.flatMap(({ line, ...typed }) => {
    const refuse = (message: string, hint: string) => {
      problems.push({ severity: 'error', code: 'bad-reading', path, line, message, hint });
      return [];
    };
    const pixel = isNumeric(typed.pixel) ? Number(typed.pixel.replace(/,(?!\d{3}$)/, '.')) : NaN;
    if (!Number.isInteger(pixel) || pixel < 0 || pixel > MAX_PIXEL) {
      return refuse(
        `The pixel value is "${typed.pixel}"`,
        `Write a whole number from 0 to ${MAX_PIXEL}, or remove the row.`,
      );
    }
    const joined = `${typed.luminance},${typed.beyondHeadings ?? ''}`;
    if (/^\d+,\d+$/.test(joined))
      return refuse(
        `The luminance may be ${joined}, which is two cells`,
        'Write a decimal with a point. If the second cell is something else, give its column a heading.',
      );
    const luminance = toNumber(numberText(typed.luminance), mark);
    if (luminance >= 0 && Number.isFinite(luminance)) return { pixel, luminance };
    const hint =
      'Write a number of 0 or more, with the same decimal mark as the rest and no mark for thousands.';
    return refuse(`The luminance is "${typed.luminance}"`, hint);
  });
  if (problems.length === 0) return { readings, unmeasured, heading: headings[luminanceAt] ?? '' };
  const shown = problems.slice(0, MOST_PROBLEMS);
  throw new UserError(`${path} has rows that can't be read: ${problems.length} in all`, undefined, shown);
}

/**
 * Returns the indexes of the two columns: those that the user chose, or else those with the usual headings, or else the
 * only two that hold numbers. Throws a UserError if that doesn't settle it.
 */
function findColumns(
  headings: readonly string[],
  sample: readonly string[],
  path: string,
  choice: ColumnChoice,
) {
  const numeric = [...sample.keys()].filter((at) => isNumeric(sample[at] ?? ''));
  const find = (chosen: string | undefined, usual: RegExp) => {
    if (chosen !== undefined && /^\d+$/.test(chosen)) return Number(chosen) - 1;
    const fits = (heading: string) =>
      chosen === undefined ? usual.test(heading) : heading.toLowerCase() === chosen.toLowerCase();
    const matches = numeric.filter((at) => fits(headings[at] ?? ''));
    return matches.length === 1 ? matches[0] : chosen === undefined ? undefined : -1;
  };
  let pixelAt = find(choice.pixelColumn, PIXEL_HEADING);
  let luminanceAt = find(choice.luminanceColumn, LUMINANCE_HEADING);
  if (numeric.length === 2) {
    pixelAt ??= numeric.find((at) => at !== luminanceAt);
    luminanceAt ??= numeric.find((at) => at !== pixelAt);
  }
  const usable = (at: number | undefined): at is number => at !== undefined && numeric.includes(at);
  if (usable(pixelAt) && usable(luminanceAt) && pixelAt !== luminanceAt) return { pixelAt, luminanceAt };
  const columns = numeric.map((at) => `  ${at + 1}  ${headings[at] ?? `starts with ${sample[at] ?? ''}`}`);
  throw new UserError(
    `${path} doesn't say which column holds pixel values and which luminances`,
    ['Choose with --pixel-column and --luminance-column, by heading or number:', ...columns].join('\n'),
  );
}

/**
 * Returns the decimal mark that the column's own cells prove. `1,234` proves nothing, and is refused unless another
 * cell settles it.
 */
function decimalMark(cells: readonly string[]): '.' | ',' {
  const proves = (mark: string) =>
    cells.filter((cell) => cell.replace(/[^.,]/g, '').endsWith(mark) && !/^[1-9]\d{0,2}[.,]\d{3}$/.test(cell))
      .length;
  return proves(',') > proves('.') ? ',' : '.';
}

/** Returns a cell's number, or NaN. A thousands mark is believed only before a decimal mark, as in `1,234.5`. */
function toNumber(cell: string, mark: '.' | ','): number {
  if (!NUMBER.test(cell)) return NaN;
  const dotted = mark === '.' ? cell : cell.replace(/[.,]/g, (found) => (found === ',' ? '.' : ','));
  return Number(/^\d{1,3}(,\d{3})+\.\d+$/.test(dotted) ? dotted.replaceAll(',', '') : dotted);
}
