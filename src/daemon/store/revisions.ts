// Every saved text of a participant file or a study file is a small file that names the one before it, and never
// changes. So the store holds one id for each, however long its history grows.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';

import * as z from 'zod';
import type { DataLayout } from '../locations.js';
import { FORMAT, parseStored } from './damage.js';
import type { Document } from './document.js';
import { allFinished, syncFolder, writeSynced } from './durable.js';

const revisionSchema = z.object({
  format: z.literal(FORMAT),
  previous: z.uuid().nullable(),
  savedAt: z.string(),
  savedBy: z.string(),
  text: z.string(),
});

export type Revision = z.infer<typeof revisionSchema>;

export type NewRevision = Omit<Revision, 'format'> & { id: string };

/** Gives a revision a new random id, which will name its file. Nothing is written yet. */
export function newRevision(revision: Omit<Revision, 'format'>): NewRevision {
  return { id: randomUUID(), ...revision };
}

/** Returns the id of the newest revision of every file that the store holds. */
export function headsOf({ accounts }: Document): string[] {
  return accounts.flatMap(({ participants, study }) =>
    [...participants, ...(study ? [study] : [])].map(({ head }) => head),
  );
}

/** How many files are written at once, since each one waits on the disk. */
const WRITERS = 32;

/** Stores, reads and deletes the files of revisions. */
export class Revisions {
  constructor(private readonly layout: DataLayout) {}

  /** Writes and syncs new revisions. Nothing names them yet, so one that is left half written does no harm. */
  async add(revisions: readonly NewRevision[]): Promise<void> {
    const write = ({ id, ...revision }: NewRevision) =>
      writeSynced(this.pathOf(id), `${JSON.stringify({ format: FORMAT, ...revision })}\n`);
    for (let done = 0; done < revisions.length; done += WRITERS)
      await allFinished(revisions.slice(done, done + WRITERS).map(write));
    if (revisions.length > 0) await syncFolder(this.layout.revisions);
  }

  async read(id: string): Promise<Revision> {
    return parseStored(await readFile(this.pathOf(id), 'utf8'), revisionSchema, this.pathOf(id));
  }

  /** Yields the revision `head` and every one before it, newest first. */
  async *chain(head: string): AsyncGenerator<Revision> {
    for (let id: string | null = head; id !== null;) {
      const revision = await this.read(id);
      yield revision;
      id = revision.previous;
    }
  }

  async remove(ids: Iterable<string>): Promise<void> {
    for (const id of ids) await rm(this.pathOf(id), { force: true });
  }

  /**
   * Deletes a chain of revisions, oldest first, so that it can be repeated if it is cut short. What lies beyond a
   * damaged file is left to `sweep`.
   */
  async erase(head: string): Promise<void> {
    const ids: string[] = [];
    for (let id: string | null = head; id !== null;) {
      ids.unshift(id);
      id = (await this.read(id).catch(() => null))?.previous ?? null;
    }
    await this.remove(ids);
    await syncFolder(this.layout.revisions);
  }

  /** Removes the files that are in no chain from these heads. It is for the start, when nothing else is under way. */
  async sweep(heads: readonly string[]): Promise<void> {
    const names = await readdir(this.layout.revisions);
    const unused = new Set(names.flatMap((name) => /^([0-9a-f-]{36})\.json$/.exec(name)?.[1] ?? []));
    const next = [...heads];
    // A chain that can't be followed throws, since the rest of it would pass for unused.
    for (const id of next) {
      const path = this.pathOf(id);
      const { previous } = parseStored(readFileSync(path, 'utf8'), revisionSchema, path);
      if (unused.delete(id) && previous !== null) next.push(previous);
    }
    await this.remove(unused);
  }

  pathOf(id: string): string {
    return join(this.layout.revisions, `${id}.json`);
  }
}
