// Shares a set's files among the cores, and gives back the results in order with few held at once.
import { availableParallelism } from 'node:os';
import type { ThreadJob } from '../threads/job.js';
import { ThreadPool } from '../threads/pool.js';
import { inspectBatch } from './formats/inspect.js';
import type { InspectionBatch, InspectedBatch } from './formats/inspect.js';
import type { SourceFile } from './sources/source.js';

const BATCH_FILES = 128;
const BATCH_BYTES = 2 * 2 ** 20;
/** A thread takes about as long to start as this many batches take to inspect. */
const BATCHES_WORTH_A_THREAD = 4;
/** More would add memory but no speed: one thread has to take in all their results. */
const MOST_THREADS = 12;

export const INSPECT_JOB: ThreadJob<null, InspectionBatch, InspectedBatch> = {
  name: 'inspect',
  prepare: () => inspectBatch,
  inputsPerThread: 4,
  transfer: ({ contents }) => [contents.buffer],
  resourceLimits: { maxYoungGenerationSizeMb: 8 },
};

/** Yields what was found in a set's files, a batch at a time and in their order. `keep` asks for their bytes too. */
export async function* inspectAll(
  set: string,
  files: readonly SourceFile[],
  keep: boolean,
): AsyncGenerator<InspectedBatch> {
  const batches = batchesOf(files).map((some): InspectionBatch => ({ set, files: some, keep }));
  const threads = Math.min(
    availableParallelism(),
    MOST_THREADS,
    Math.floor(batches.length / BATCHES_WORTH_A_THREAD),
  );
  const pool = new ThreadPool(INSPECT_JOB, null);
  try {
    if (threads > 1) await pool.startThreads(threads);
    yield* pool.map(batches);
  } finally {
    await pool.close();
  }
}

function batchesOf(files: readonly SourceFile[]): SourceFile[][] {
  const batches: SourceFile[][] = [];
  let bytes = 0;
  for (const file of files) {
    const last = batches.at(-1);
    if (last && last.length < BATCH_FILES && bytes < BATCH_BYTES) last.push(file);
    else {
      batches.push([file]);
      bytes = 0;
    }
    bytes += file.bytes;
  }
  return batches;
}
