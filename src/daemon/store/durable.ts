// Writes that survive a crash or a power cut: a file is whole under its name, or it is not there.
import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, rm, stat } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { moveFile } from '../../study/move-file.js';
import type { DataLayout } from '../locations.js';

/** A fresh path for work in progress. The next start clears whatever is left there. */
export function scratchPath(layout: DataLayout): string {
  return join(layout.incoming, randomUUID());
}

export async function writeSynced(path: string, content: string | Uint8Array): Promise<void> {
  const file = await open(path, 'wx', 0o600);
  try {
    await file.writeFile(content);
    await file.datasync();
  } finally {
    await file.close();
  }
}

/** Its `sync` makes the new names in it durable. */
export type OpenFolder = Pick<FileHandle, 'sync' | 'close'>;

/** Windows can't open a folder, and needs no sync: NTFS journals its names. */
export async function openFolder(path: string): Promise<OpenFolder> {
  const nothing = () => Promise.resolve();
  return process.platform === 'win32' ? { sync: nothing, close: nothing } : open(path, 'r');
}

export async function syncFolder(path: string): Promise<void> {
  const folder = await openFolder(path);
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}

export async function makeFolder(path: string): Promise<void> {
  const made = await mkdir(path, { recursive: true, mode: 0o700 });
  if (made !== undefined) await syncFolder(dirname(path));
}

export async function replaceFile(layout: DataLayout, path: string, content: string | Uint8Array): Promise<void> {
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

/** Like `Promise.all`, but a failure waits for the rest, so that no write is still under way while it is undone. */
export async function allFinished(writes: Promise<void>[]): Promise<void> {
  await Promise.allSettled(writes);
  await Promise.all(writes);
}

export async function readIfPresent(path: string): Promise<string | null> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    throw error;
  }
}

/** Null if there is nothing there. */
export async function sizeOf(path: string): Promise<number | null> {
  try {
    return (await stat(path)).size;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return null;
    throw error;
  }
}

/** A system error's code, such as `ENOSPC`. */
export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}
