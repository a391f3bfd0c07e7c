import type { ImageFile } from '../../engine/image-set.js';
import { hasErrors } from '../../engine/problem.js';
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

/** For a set of up to this many files, starting a thread is much of the work, so its thread may scan the next set too. */
const MOST_FILES_FOR_REUSE = 1000;
const SPARE_THREAD_MS = 5000;

type ScanPool = ThreadPool<null, ScanRequest, ScanResult>;

/** The idle thread that last scanned a small set. It doesn't keep the process alive, and `timer` stops it soon. */
let spare: { pool: ScanPool; timer: NodeJS.Timeout } | undefined;

function takeSparePool(): ScanPool | undefined {
  const taken = spare;
  spare = undefined;
  clearTimeout(taken?.timer);
  return taken?.pool.closed ? undefined : taken?.pool;
}

function keepAsSpare(pool: ScanPool): void {
  void takeSparePool()?.close();
  spare = { pool, timer: setTimeout(() => void takeSparePool()?.close(), SPARE_THREAD_MS).unref() };
}

/**
 * Scans a set on another thread, so that the caller's event loop stays free. By the time this settles the set's files
 * are closed. The thread is gone too, and its memory freed, unless the set was small and had no errors.
 */
export async function scanOnThread(
  path: string,
  bundle: ScanRequest['bundle'],
  options: ScanOptions,
): Promise<ScanResult> {
  const { label = path, onProgress, signal } = options;
  signal?.throwIfAborted();
  const pool = takeSparePool() ?? new ThreadPool(SCAN_JOB, null);
  const stop = () => void pool.close();
  signal?.addEventListener('abort', stop);
  let reusable = false;
  try {
    await pool.startThreads(1);
    signal?.throwIfAborted();
    const result = await pool.runOnThread({ path, label, bundle }, onProgress);
    const files = result.index?.entries ?? result.files;
    reusable = files.length <= MOST_FILES_FOR_REUSE && !hasErrors(result.problems);
    return result;
  } finally {
    signal?.removeEventListener('abort', stop);
    if (reusable && !signal?.aborted) keepAsSpare(pool);
    else await pool.close();
    // The signal's reason takes the place of a result, or of the error that stopping the thread gave.
    signal?.throwIfAborted();
  }
}
