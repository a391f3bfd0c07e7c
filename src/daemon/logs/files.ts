// Each log is a plain file, logs/DAY/ID.SEQ.log, filed under the day (UTC) on which it was received.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { moveFile } from '../../study/move-file.js';
import type { DataLayout } from '../locations.js';
import { makeFolder } from '../store/durable.js';
import type { LogEntry } from './index-file.js';

/** Returns the ISO time at which a log was received. Its `seq` is that time in microseconds. */
export function receivedAt(seq: number): string {
  return new Date(Math.floor(seq / 1000)).toISOString();
}

function dayOf(seq: number): string {
  return receivedAt(seq).slice(0, 10);
}

/** Returns the folder for the day on which the log with this `seq` was received. */
export function dayFolder(layout: DataLayout, seq: number): string {
  return join(layout.logs, dayOf(seq));
}

/** Returns the path of a log's file. Each version of a log has its own `seq`, and so its own file. */
export function logPath(layout: DataLayout, { id, seq }: LogEntry): string {
  return join(dayFolder(layout, seq), `${id}.${seq}.log`);
}

/** Deletes the files of these logs, and passes over any that are already gone. It leaves the index as it is. */
export async function removeLogFiles(layout: DataLayout, entries: readonly LogEntry[]): Promise<void> {
  for (const entry of entries) await rm(logPath(layout, entry), { force: true });
}

const SET_ASIDE = 'set-aside';
const isDay = (name: string) => /^\d{4}-\d\d-\d\d$/.test(name);

/** Yields the log files that the index doesn't name: those set aside, and any that a failing disk left behind. */
export async function* unlistedFiles(layout: DataLayout, listed: readonly LogEntry[]) {
  const names = new Set(listed.map(({ id, seq }) => `${id}.${seq}.log`));
  for (const folder of await readdir(layout.logs)) {
    if (folder !== SET_ASIDE && !isDay(folder)) continue;
    for (const name of await readdir(join(layout.logs, folder))) {
      const id = /^([\w-]+)\.\d+\.log$/.exec(name)?.[1];
      if (id && (folder === SET_ASIDE || !names.has(name)))
        yield { id, path: join(layout.logs, folder, name) };
    }
  }
}

/**
 * Moves files that are newer than the index's last line to logs/set-aside, and counts them. A crash leaves these,
 * never acknowledged, and their senders send them again. They are not deleted, in case it is the index that is short.
 */
export async function setAsideUnlisted(layout: DataLayout, lastSeq: number): Promise<number> {
  const aside = join(layout.logs, SET_ASIDE);
  const days = (await readdir(layout.logs)).filter(isDay);
  let moved = 0;
  for (const day of days.filter((name) => name >= dayOf(lastSeq))) {
    for (const name of await readdir(join(layout.logs, day))) {
      if (!(Number(/\.(\d+)\.log$/.exec(name)?.[1]) > lastSeq)) continue;
      await makeFolder(aside);
      await moveFile(join(layout.logs, day, name), join(aside, name));
      moved++;
    }
  }
  return moved;
}
