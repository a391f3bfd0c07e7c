import type { Problem } from '../../../engine/problem.js';
import type { Result } from '../../../engine/report/result.js';
import { resultTable } from '../../../engine/report/tables.js';
import type { RowKind, Rows, Table } from '../../../engine/report/tables.js';
import type { ThreadJob } from '../../threads/job.js';
import { onDisk, readIfSmall } from '../find.js';
import type { LogFile } from '../find.js';
import { logsIn } from '../read.js';
import { counted, resultOf } from '../results.js';
import type { Counted, ResultOptions } from '../results.js';

export interface TableOptions extends ResultOptions {
  per?: RowKind;
  allTrials?: true;
}

export type Batch = Pick<LogFile, 'path' | 'ifNoLog'>[];

export interface BatchRows {
  rows: Rows[];
  problems: Problem[];
  tests: Counted[];
  /** Files that were not reached. */
  left: Batch;
}

const MOST_CHARACTERS = 2 * 1024 * 1024;

export const TABLE_JOB: ThreadJob<TableOptions, Batch, BatchRows> = {
  name: 'table',
  prepare(options) {
    const table = tableFor(options);
    return (batch) => rowsOfBatch(batch, table, options);
  },
  inputsPerThread: 3,
  callerTakesPart: true,
};

export function tableFor({ per = 'test', fit, allTrials }: TableOptions): Table<Result> {
  return resultTable(per, { fit: fit ?? false, allTrials: allTrials ?? false });
}

/** The rows of some small files, on any thread. It stops at a file that has to be streamed, or once it holds enough. */
async function rowsOfBatch(batch: Batch, table: Table<Result>, options: TableOptions): Promise<BatchRows> {
  const made: BatchRows = { rows: [], problems: [], tests: [], left: [] };
  const complain = (problem: Problem) => void made.problems.push(problem);
  let characters = 0;
  for (const [index, { path, ifNoLog }] of batch.entries()) {
    const bytes = characters < MOST_CHARACTERS ? tryToRead(path) : null;
    if (!bytes) return { ...made, left: batch.slice(index) };
    const file = { ...onDisk(path, ifNoLog), open: () => bytes };
    for await (const found of logsIn(file, options.participantFrom, complain)) {
      const result = resultOf(found, options, complain);
      made.tests.push(counted(result));
      if (!result) continue;
      const [rows, last] = [table.rowsOf(result), made.rows.at(-1)];
      characters += rows.text.length;
      if (last && isPlain(last) && isPlain(rows)) last.text += rows.text;
      else made.rows.push(rows);
    }
  }
  return made;
}

function isPlain({ factors, answers }: Rows): boolean {
  return !factors && !answers;
}

function tryToRead(path: string): Uint8Array | null {
  try {
    return readIfSmall(path);
  } catch {
    // Streaming it will say what is wrong.
    return null;
  }
}
