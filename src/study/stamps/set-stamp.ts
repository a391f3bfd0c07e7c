// Tells whether an image set has changed, without reading it.
import { createHash } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isClutter } from '../../engine/checks/set-layout.js';
import type { ThreadJob } from '../threads/job.js';
import { ThreadPool } from '../threads/pool.js';
import { fileStamp } from './file-stamp.js';

/** A second thread takes about this long to start. */
const THREAD_MS = 40;

export const STAMP_JOB: ThreadJob<null, string, string | null> = {
  name: 'stamp',
  prepare: () => fileStamp,
  inputsPerThread: 3,
  callerTakesPart: true,
};

/**
 * Returns a hash that changes whenever a file of the folder or zip does, or null if that can't be promised. Take it
 * before the set is read.
 */
export async function stampOf(set: string): Promise<string | null> {
  const entries = await readdir(set).catch(() => null);
  if (!entries) return fileStamp(set);
  const names = entries.filter((name) => !isClutter(name));
  const stamps = await stampAll(names.map((name) => join(set, name)));
  return stamps.includes(null)
    ? null
    : createHash('sha256')
        .update(JSON.stringify([names, stamps]))
        .digest('hex');
}

/** Returns each path's stamp. A set's size isn't known ahead, so a second thread joins in once the work proves long. */
async function stampAll(paths: readonly string[]): Promise<(string | null)[]> {
  const pool = new ThreadPool(STAMP_JOB, null);
  const stamps: (string | null)[] = [];
  const began = performance.now();
  try {
    for await (const stamp of pool.map(paths)) {
      stamps.push(stamp);
      const left = paths.length - stamps.length;
      if (left >= 2 && performance.now() - began > THREAD_MS) await pool.startThreads(1);
    }
    return stamps;
  } finally {
    await pool.close();
  }
}
