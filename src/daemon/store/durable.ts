// Writes that survive a crash or a power cut: a file is whole under its name, or it is not there.
import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, rm, stat } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { moveFile } from '../../study/move-file.js';
import type { DataLayout } from '../locations.js';

/** Returns a fresh path for work in progress. The next start clears whatever is left there. */
export function scratchPath(layout: DataLayout): string {
  return join(layout.incoming, randomUUID());
}

/** Writes a new file that only its owner can read, and syncs its content. It fails if the file exists. */
export async function writeSynced(path: string, content: string | Uint8Array): Promise<void> {
  const file = await open(path, 'wx', 0o600);
  try {
    await file.writeFile(content);
    await file.datasync();
  } finally {
    await file.close();
  }
}

/** A handle on a folder, whose `sync` makes the new names in the folder durable. */
export type OpenFolder = Pick<FileHandle, 'sync' | 'close'>;

/**
 * Opens a folder so that it can be synced. On Windows the handle does nothing: a folder can't be opened there, and
 * needs no sync, since NTFS journals its names.
 */
export async function openFolder(path: string): Promise<OpenFolder> {
  const nothing = () => Promise.resolve();
  return process.platform === 'win32' ? { sync: nothing, close: nothing } : open(path, 'r');
}

/** Syncs a folder, so that the names that were added to it or removed from it survive a power cut. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await openFolder(path);
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}

/** Creates a folder that only its owner can open, if it is missing, and syncs its parent. */
export async function makeFolder(path: string): Promise<void> {
  const made = await mkdir(path, { recursive: true, mode: 0o700 });
  if (made !== undefined) await syncFolder(dirname(path));
}

/** Writes a file atomically and durably, so that after a crash it has either its old content or the new. */
export async function replaceFile(
  layout: DataLayout,
  path: string,
  content: string | Uint8Array,
): Promise<void> {
  const scratch = scratchPath(layout);
  try {
    await writeSynced(scratch, content);
    await moveFile(scratch, path);
  } catch (error) {
    await rm(scratch, { force: true });
    throw error;
  }
  await syncFolder(dirname(path));
}

/**
 * Waits for every write, and only then throws the first failure, so that no write is still under way while it is
 * undone.
 */
export async function allFinished(writes: Promise<void>[]): Promise<void> {
  await Promise.allSettled(writes);
  await Promise.all(writes);
}

/** Returns a file's text, or null if the file does not exist. */
export async function readIfPresent(path: string): Promise<string | null> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    throw error;
  }
}

/** Returns a file's size in bytes, or null if there is nothing at the path. */
export async function sizeOf(path: string): Promise<number | null> {
  try {
    return (await stat(path)).size;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    throw error;
  }
}

/** Returns a system error's code, such as `ENOSPC`, or an empty string if it has none. */
export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}
