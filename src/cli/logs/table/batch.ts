import type { Problem } from '../../../engine/problem.js';
import type { Counted } from '../census.js';
import { onDisk, readIfSmall } from '../find.js';
import type { LogFile } from '../find.js';
import { logsIn } from '../read-files.js';
import { counted, resultOf, tableFor } from '../results.js';
import type { ResultOptions } from '../results.js';

export type Batch = Pick<LogFile, 'path' | 'ifNoLog'>[];

export interface Rows {
  text: string;
  problems: Problem[];
  tests: Counted[];
  /** Files that were not reached. */
  left: Batch;
}

const MOST_CHARACTERS = 2 * 1024 * 1024;

/** The rows of some small files, on any thread. It stops at a file that has to be streamed, or once it holds enough. */
export async function rowsOfBatch(batch: Batch, options: ResultOptions): Promise<Rows> {
  const table = tableFor(options);
  const rows: Rows = { text: '', problems: [], tests: [], left: [] };
  const complain = (problem: Problem) => void rows.problems.push(problem);
  for (const [index, { path, ifNoLog }] of batch.entries()) {
    const bytes = rows.text.length < MOST_CHARACTERS ? tryToRead(path) : null;
    if (!bytes) return { ...rows, left: batch.slice(index) };
    for await (const found of logsIn(
      { ...onDisk(path, ifNoLog), open: () => bytes },
      options.participantFrom,
      complain,
    )) {
      const result = resultOf(found, options, complain);
      rows.tests.push(counted(result));
      if (result) rows.text += table.rows(result);
    }
  }
  return rows;
}

function tryToRead(path: string): Uint8Array | null {
  try {
    return readIfSmall(path);
  } catch {
    // Streaming it will say what is wrong.
    return null;
  }
}
