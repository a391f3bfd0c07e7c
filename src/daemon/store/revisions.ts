// Every saved text of a participant file is a small file that names the one before it, and never changes.
// So the store holds one id for each participant, however long their history grows.
import { randomUUID } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { Layout } from '../locations.js';
import { FORMAT, parseStored } from './damage.js';
import { replaceFile } from './durable.js';

const revisionSchema = z.object({
  format: z.literal(FORMAT),
  previous: z.uuid().nullable(),
  savedAt: z.string(),
  savedBy: z.string(),
  text: z.string(),
});

export type Revision = z.infer<typeof revisionSchema>;

export class Revisions {
  constructor(private readonly layout: Layout) {}

  async add(revision: Omit<Revision, 'format'>): Promise<string> {
    const id = randomUUID();
    await replaceFile(this.layout, this.pathOf(id), `${JSON.stringify({ format: FORMAT, ...revision })}\n`);
    return id;
  }

  async read(id: string): Promise<Revision> {
    return parseStored(await readFile(this.pathOf(id), 'utf8'), revisionSchema, this.pathOf(id));
  }

  /** Newest first. */
  async *chain(head: string): AsyncGenerator<Revision & { id: string }> {
    for (let id: string | null = head; id !== null;) {
      const revision = await this.read(id);
      yield { ...revision, id };
      id = revision.previous;
    }
  }

  async erase(head: string): Promise<void> {
    for await (const { id } of this.chain(head)) await this.remove(id);
  }

  remove(id: string): Promise<void> {
    return rm(this.pathOf(id), { force: true });
  }

  pathOf(id: string): string {
    return join(this.layout.revisions, `${id}.json`);
  }
}
