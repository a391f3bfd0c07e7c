import type { ImageFile } from '../../engine/image-set.js';
import type { Problem } from '../../engine/problem.js';
import type { Progress } from '../progress.js';
import { ThreadPool } from '../threads/pool.js';
import { SCAN_JOB } from './scan-set.js';
import type { ScanRequest, ScanResult } from './scan-set.js';

export interface ScanOptions {
  /** How problems name the set. Its path, if absent. */
  label?: string;
  onProgress?: (progress: Progress) => void;
  /** Stops the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface CheckedSet {
  problems: Problem[];
  /** Every well-named file, by its path in the bundle. A damaged one has a width and height of 0. */
  files: ImageFile[];
}

/** Checks every name and every byte of an image set, which is a folder or a zip. */
export async function checkImageSet(path: string, options: ScanOptions = {}): Promise<CheckedSet> {
  const { problems, files } = await scanOnThread(path, null, options);
  return { problems, files };
}

/**
 * Scans a set on a thread of its own, so that the caller's event loop stays free. By the time this settles the thread
 * is gone, its memory is freed and its files are closed.
 */
export async function scanOnThread(
  path: string,
  bundle: ScanRequest['bundle'],
  options: ScanOptions,
): Promise<ScanResult> {
  const { label = path, onProgress, signal } = options;
  signal?.throwIfAborted();
  const pool = new ThreadPool(SCAN_JOB, null);
  const stop = () => void pool.close();
  signal?.addEventListener('abort', stop);
  try {
    await pool.startThreads(1);
    signal?.throwIfAborted();
    return await pool.runOnThread({ path, label, bundle }, onProgress);
  } finally {
    signal?.removeEventListener('abort', stop);
    await pool.close();
    // The signal's reason takes the place of a result, or of the error that stopping the thread gave.
    signal?.throwIfAborted();
  }
}
