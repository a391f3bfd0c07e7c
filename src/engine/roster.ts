// Reads a roster, which is a list of new participants, from the rows of a spreadsheet.
import type { NewcomerDetails } from './config/newcomer.js';
import { isDate, participantSchema } from './config/participant-keys.js';
import { describeIssues } from './config/schema-problems.js';
import { firstProblems } from './config/source.js';
import { LIMITS } from './limits.js';
import { ADMIN_LOGIN, whyNameIsInvalid, nameKey } from './names.js';
import { UserError } from './problem.js';
import type { Problem } from './problem.js';
import { count } from './words.js';

export interface RosterRow {
  line: number;
  /** The cells have no spaces at their ends. */
  cells: string[];
}

export interface Newcomer extends NewcomerDetails {
  name: string;
  /** The line of their row in the roster. */
  line?: number;
}

/** These columns have a meaning of their own. Any other column is a factor. */
const OWN_COLUMNS = ['participant', 'start', 'description', 'language'];

/**
 * Returns the standard spelling of one of our own headings, and any other heading as it is. If "Start date" were left
 * as a factor, everyone would start today.
 */
function standardHeading(heading: string): string {
  const key = nameKey(heading).replace(/^start[ _.-]?(date|day)$/, 'start');
  return OWN_COLUMNS.includes(key) ? key : heading;
}

/** Tells whether a heading is "participant", in any letter case. */
export function isNameColumn(heading: string): boolean {
  return nameKey(heading) === 'participant';
}

/**
 * Returns the participants that a table lists, passing over any titles above its headings. Throws a UserError that
 * lists every bad row.
 */
export function rosterFrom(rows: readonly RosterRow[], path: string): Newcomer[] {
  const top = rows.findIndex(({ cells }) => cells.some(isNameColumn));
  const header = rows[top];
  if (!header) {
    const hint = 'Its first row must name the columns, as in: participant,start,group';
    throw new UserError(`${path} has no column called "participant"`, hint);
  }
  const problems: Problem[] = [];
  const refuse = (line: number, code: string, message: string, hint: string) => {
    problems.push({ severity: 'error', code, path, line, message, hint });
  };
  const headings = header.cells.map(standardHeading);
  const isHeader = ({ cells }: RosterRow) => cells.join().toLowerCase() === header.cells.join().toLowerCase();
  const body = rows
    .slice(top + 1)
    .filter((row) => row.cells.some(Boolean) && !row.cells[0]?.startsWith('```') && !isHeader(row));
  if (body.length === 0)
    throw new UserError(`${path} lists nobody`, 'Put a row for each participant below its headings.');
  if (body.length > LIMITS.rosterRows)
    throw new UserError(
      `${path} has ${count(body.length, 'row')}, which is over the limit of ${count(LIMITS.rosterRows, 'row')} for a roster`,
      'Split it in two.',
    );
  problems.push(...headingProblems(headings, { path, line: header.line }));
  if (problems.length > 0) throw rosterError(path, problems);

  // R and pandas number the rows, in a first column with no heading.
  const numbered = headings[0] === '' && body.every(({ cells }) => /^\d*$/.test(cells[0] ?? ''));
  const lines = new Map<string, number>();
  const newcomers = body.map(({ line, cells }, index): Newcomer => {
    const stray = cells.find((cell, at) => cell !== '' && !headings[at] && !(numbered && at === 0));
    if (stray !== undefined)
      refuse(
        line,
        'no-heading',
        `"${stray}" is in a column with no heading`,
        'Give the column one. Put text that holds the delimiter in quotes.',
      );
    const filled = headings
      .map((heading, at): [string, string] => [heading, cells[at] ?? ''])
      .filter(([heading, cell]) => heading !== '' && cell !== '');
    const { participant: name = '', start, description, language, ...factors } = Object.fromEntries(filled);
    const whyBadName =
      (nameKey(name) === ADMIN_LOGIN ? 'that login opens the admin panel' : whyNameIsInvalid(name)) ??
      (isNote(filled, headings, body[index - 1], line) ? 'it looks like a note or a total' : null);
    const twin = lines.get(nameKey(name));
    if (whyBadName)
      refuse(
        line,
        'bad-name',
        `"${name}" can't name a participant: ${whyBadName}`,
        'Change it, or remove the row.',
      );
    else if (twin)
      refuse(line, 'name-clash', `${name} is also on line ${twin}`, 'List each participant once.');
    else lines.set(nameKey(name), line);

    const date =
      start === undefined
        ? undefined
        : readDate(start, (message, hint) => refuse(line, 'bad-date', message, hint));
    const { data, error } = participantSchema.safeParse({ factors, language }, { reportInput: true });
    problems.push(...describeIssues(error?.issues ?? [], { locate: () => ({ path, line }) }));
    return { name, line, description, start: date, language: data?.language, factors };
  });
  if (problems.length > 0) throw rosterError(path, problems);
  return newcomers;
}

/**
 * Returns a warning for each factor's value that is spelt differently from an earlier one. "Patient" among "patient"
 * would be a group of its own in every table.
 */
export function spellingWarnings(newcomers: readonly Newcomer[], path: string): Problem[] {
  const spellings = new Map<string, string>();
  const warnings = newcomers.flatMap(({ line, factors = {} }) =>
    Object.entries(factors).flatMap(([factor, value]): Problem[] => {
      const key = `${factor}\n${nameKey(value.normalize('NFKC')).replace(/\.$/, '')}`;
      const first = spellings.get(key) ?? value;
      spellings.set(key, first);
      const message = `${factor} is "${value}" here, but "${first}" above, and results will keep the two apart`;
      const hint = 'If they are the same, change it in their file.';
      return first === value
        ? []
        : [{ severity: 'warning', code: 'two-spellings', path, line, message, hint }];
    }),
  );
  return firstProblems(warnings);
}

/** Returns the error that refuses a whole roster, with as many of its problems as are shown. */
export function rosterError(path: string, problems: Problem[]): UserError {
  return new UserError(
    `${path} has errors, so nobody was added`,
    'Put them right, and try again.',
    firstProblems(problems),
  );
}

/** Returns the problems of the headings: a repeated one, or any that can't name a factor. */
function headingProblems(headings: readonly string[], place: Pick<Problem, 'path' | 'line'>): Problem[] {
  const named = headings.filter(Boolean);
  const keys = named.map(nameKey);
  const repeated = named.find((heading, at) => keys.indexOf(nameKey(heading)) < at);
  if (repeated !== undefined) {
    const message = `There are two columns called "${repeated}"`;
    return [{ severity: 'error', code: 'repeated-column', ...place, message, hint: 'Rename or remove one.' }];
  }
  const factors = Object.fromEntries(
    named.filter((heading) => !OWN_COLUMNS.includes(heading)).map((heading) => [heading, 'x']),
  );
  const { error } = participantSchema.safeParse({ factors }, { reportInput: true });
  return describeIssues(error?.issues ?? [], { locate: () => place });
}

/** Tells whether a row looks like a total or a remark below the table, which would otherwise become a participant. */
function isNote(
  filled: readonly [string, string][],
  headings: readonly string[],
  above: RosterRow | undefined,
  line: number,
): boolean {
  const name = filled.find(([heading]) => heading === 'participant')?.[1] ?? '';
  const alone = filled.length === 1 && headings.filter(Boolean).length > 1;
  const setOff = above !== undefined && line > above.line + 1;
  return /^((grand )?total|sum)$|^# /i.test(name) || (alone && setOff && name.includes(' '));
}

const MONTHS = [
  'january',
  'february',
  'march',
  'april',
  'may',
  'june',
  'july',
  'august',
  'september',
  'october',
  'november',
  'december',
];

/**
 * Returns a typed date in the form `2027-01-04`, dropping any time of day after it. If the text is no date, or could be
 * more than one, it calls `refuse` and returns undefined.
 */
function readDate(typed: string, refuse: (message: string, hint: string) => void): string | undefined {
  const plain = typed
    .slice(0, 100)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(t|,? +)\d\d?:\d\d.*$/, '')
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/, '');
  const parts =
    /^(\d{4})(\d\d)(\d\d)$/.exec(plain)?.slice(1) ??
    plain.replace(/(?<=\d)(st|nd|rd|th)\b/, '').match(/\d+|[a-z]+/g) ??
    [];
  const dates = [...new Set(parts.length === 3 ? possibleDates(parts) : [])].filter(isDate);
  if (dates.length === 1) return dates[0];
  const remedy = 'Write dates as year-month-day: in a spreadsheet, give the column the format yyyy-mm-dd.';
  const other = /^\d{5}(\.\d+)?$/.test(plain) ? "is a spreadsheet's count of days" : 'is not a date';
  const why = dates.length > 1 ? `could be read two ways: as ${dates.join(' or ')}` : other;
  refuse(`start is "${typed}", which ${why}`, remedy);
  return undefined;
}

/** Returns each way to read three parts as a year, a month and a day. Some may not be real dates. */
function possibleDates([a = '', b = '', c = '']: readonly string[]): string[] {
  const monthOf = (word: string) =>
    word.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(word)) + 1;
  const date = (year: string, month: string, day: string) =>
    [
      year.length === 2 ? `20${year}` : year,
      String(monthOf(month) || month).padStart(2, '0'),
      day.padStart(2, '0'),
    ].join('-');
  if (a.length === 4 && !monthOf(a)) return [date(a, b, c)];
  if (monthOf(a)) return [date(c, a, b)];
  if (monthOf(b)) return [date(c, b, a)];
  return [date(c, b, a), date(c, a, b), ...(c.length === 2 ? [date(a, b, c)] : [])];
}
