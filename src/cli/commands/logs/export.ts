import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipArchive } from 'archiver';
import { nameKey } from '../../../engine/names.js';
import type { LogPage } from '../../../engine/protocol.js';
import { logFolder, logName } from '../../../study/logs/file-names.js';
import { moveFile } from '../../../study/move-file.js';

type Logs = AsyncIterable<LogPage['logs'][number]>;

/** Writes the logs as a zip at `path`, and returns their number. The file appears only once it is complete. */
export async function exportToFile(logs: Logs, path: string): Promise<number> {
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    const count = await exportTo(logs, createWriteStream(partial));
    await moveFile(partial, path);
    return count;
  } catch (error) {
    await rm(partial, { force: true });
    throw error instanceof Error && 'syscall' in error ? Object.assign(error, { path }) : error;
  }
}

/**
 * Streams the logs to `output` as a zip with a folder for each participant, and returns their number. Each log is
 * written out before the next is taken.
 */
export async function exportTo(logs: Logs, output: Writable): Promise<number> {
  const zip = new ZipArchive();
  const written = pipeline(zip, output);
  const failure = new AbortController();
  written.catch((error: unknown) => failure.abort(error));
  const folders = new Map<string, string>();
  let count = 0;
  try {
    for await (const log of logs) {
      const key = nameKey(logFolder(log));
      const folder = folders.get(key) ?? logFolder(log);
      folders.set(key, folder);
      zip.append(log.text ?? '', { name: `${folder}/${logName(log)}`, date: log.receivedAt });
      await once(zip, 'entry', failure);
      count++;
    }
    await Promise.all([zip.finalize(), written]);
    return count;
  } catch (error) {
    const cause: unknown = failure.signal.aborted ? failure.signal.reason : error;
    zip.destroy();
    await written.catch(() => undefined);
    throw cause;
  }
}
