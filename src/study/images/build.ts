import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { BundleIndex } from '../../engine/image-set.js';
import type { Problem } from '../../engine/problem.js';
import { moveFile } from '../move-file.js';
import { scanOnThread } from './check-set.js';
import type { ScanOptions } from './check-set.js';

export interface BuiltBundle {
  problems: Problem[];
  /** Null if the set has errors. */
  index: BundleIndex | null;
}

/**
 * Checks an image set and writes its bundle. `outFile` appears whole and synced to disk, or is left as it was. The work
 * is done on other threads.
 */
export async function buildBundle(
  path: string,
  outFile: string,
  options: ScanOptions = {},
): Promise<BuiltBundle> {
  const partial = join(dirname(outFile), `.psypad-${randomUUID()}.partial`);
  try {
    const { problems, index } = await scanOnThread(path, { file: partial }, options);
    if (index) await moveFile(partial, outFile);
    return { problems, index };
  } catch (error) {
    // A full disk or a missing folder is reported against the name that the caller knows.
    throw error instanceof Error && 'syscall' in error ? Object.assign(error, { path: outFile }) : error;
  } finally {
    await rm(partial, { force: true }).catch(() => undefined);
  }
}

/**
 * Returns what `buildBundle` would, for a set or a bundle, but writes nothing. `hash` is null if the set has errors.
 */
export async function bundleHash(
  path: string,
  options: ScanOptions = {},
): Promise<BuiltBundle & { hash: string | null }> {
  const { problems, index } = await scanOnThread(path, { file: null }, options);
  return { problems, index, hash: index?.hash ?? null };
}
