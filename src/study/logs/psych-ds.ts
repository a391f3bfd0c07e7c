// Writes a study's tables as a Psych-DS data set.
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { decodeText } from '../../engine/decode-text.js';
import { readObject } from '../../engine/log/fields.js';
import { questionsOf } from '../../engine/model/questionnaire.js';
import { nameKey } from '../../engine/names.js';
import { UserError } from '../../engine/problem.js';
import {
  dataFileName,
  datasetDescription,
  DESCRIPTION_FILE,
  isDataFileName,
} from '../../engine/report/psych-ds.js';
import type { Result } from '../../engine/report/result.js';
import { ROW_KINDS } from '../../engine/report/tables.js';
import { isStudy } from '../list-study.js';
import { readStudyIn } from '../participant-file.js';
import { STDIN } from './find.js';
import { tableFor } from './table/batch.js';
import type { TableOptions } from './table/batch.js';
import { TableSpool } from './table/spool.js';

/**
 * Writes the tables and their description into a folder, and returns their paths: none, if there was no test. What an
 * author added to an earlier description is kept.
 */
export async function writePsychDs(
  results: AsyncIterable<Result>,
  sources: readonly string[],
  folder: string,
  options: TableOptions,
): Promise<string[]> {
  const descriptionPath = join(folder, DESCRIPTION_FILE);
  const earlier = await earlierDescription(descriptionPath);
  const tables = ROW_KINDS.map((per) => {
    const table = tableFor({ ...options, per });
    return { per, table, spool: new TableSpool(table.columns) };
  });
  const units = new Set<string | null>();
  const questions = new Map<string, Set<string>>();
  for await (const result of results) {
    for (const { table, spool } of tables) spool.add(table.rowsOf(result));
    if (result.log.trials.length > 0) units.add(result.summary.unit);
    for (const { name, text } of questionsOf(result.log.test) ?? [])
      questions.set(nameKey(name), (questions.get(nameKey(name)) ?? new Set<string>()).add(text));
  }
  const filled = tables.filter(({ spool }) => !spool.isEmpty);
  if (filled.length === 0) return [];

  const name = await studyName(sources);
  const data = join(folder, 'data');
  await mkdir(data, { recursive: true });
  const namedColumns = filled.flatMap(({ spool }) => spool.namedColumns());
  // One description serves every table, so a heading must mean the same in all of them.
  const headings = namedColumns.map(({ heading }) => heading);
  const paths = [];
  for (const { per, spool } of filled) {
    paths.push(join(data, dataFileName(name, per)));
    await writeFile(join(data, dataFileName(name, per)), spool.drain(false, headings));
  }
  // A table of an earlier export would no longer match the description.
  for (const file of earlier ? await readdir(data) : [])
    if (isDataFileName(file) && !paths.includes(join(data, file))) await rm(join(data, file));

  const named = namedColumns.map(({ heading, kind, name: own }): [string, string] => [
    heading,
    kind === 'factors'
      ? 'A factor of the study, as it stood when the test was taken.'
      : `The answer to: ${[...(questions.get(nameKey(own)) ?? [own])].join(' Or to: ')}`,
  ]);
  const description = datasetDescription({
    name,
    description: `Visual psychophysics recorded with psypad, in tables with a row for each ${filled.map(({ per }) => per).join(', ')}. The columns source and part name one test, and join the tables.`,
    columns: new Set(filled.flatMap(({ table }) => table.columns)),
    named: new Map(named),
    units,
  });
  const merged = { ...description, ...earlier, variableMeasured: description.variableMeasured };
  await writeFile(descriptionPath, `${JSON.stringify(merged, null, 2)}\n`);
  return [descriptionPath, ...paths];
}

async function earlierDescription(path: string): Promise<object | null> {
  if (!existsSync(path)) return null;
  const description = readObject(decodeText(await readFile(path)).text);
  if (description) return description;
  throw new UserError(
    `${path} is not valid JSON, so it was not written over`,
    'Mend it or remove it, or give -o another folder.',
  );
}

/** Returns the name of the study that holds the first of the logs. */
async function studyName([first = STDIN]: readonly string[]): Promise<string> {
  for (let dir = resolve(first === STDIN ? '.' : first); dir !== dirname(dir); dir = dirname(dir)) {
    if (await isStudy(dir)) return (await readStudyIn(dir))?.settings?.name ?? basename(dir);
  }
  return 'psypad';
}
