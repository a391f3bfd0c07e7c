import { isDeepStrictEqual } from 'node:util';
import { Low } from 'lowdb';
import type { Adapter } from 'lowdb';
import type * as z from 'zod';
import type { DataLayout } from '../locations.js';
import { parseStored } from './damage.js';
import { readIfPresent, replaceFile } from './durable.js';
import type { Lock } from './lock.js';
import { Queue } from './queue.js';

/** Holds a lowdb document whose changes are made one at a time, whole or not at all, and are seen only once on disk. */
export class JsonFile<Data> {
  private readonly queue = new Queue();
  private undoSteps: (() => Promise<void>)[] = [];

  private constructor(
    private db: Low<Data>,
    private readonly beforeWrite: () => Promise<void>,
  ) {}

  static async open<Data>(
    { layout, lock }: { layout: DataLayout; lock: Lock },
    path: string,
    shape: z.ZodType<Data>,
    blank: Data,
  ) {
    const durable: Adapter<Data> = {
      read: async () => {
        const text = await readIfPresent(path);
        return text === null ? null : parseStored(text, shape, path);
      },
      write: (data) => replaceFile(layout, path, `${JSON.stringify(data, null, 1)}\n`),
    };
    const db = new Low(durable, blank);
    await db.read();
    return new JsonFile(db, lock.hold);
  }

  /** The current document, as a snapshot: a change makes a new value, and never alters this one. */
  get data(): Data {
    return this.db.data;
  }

  /** Gives `edit` a copy to alter. If it throws, or the write fails, nothing has changed. */
  change<Result>(edit: (draft: Data) => Result | Promise<Result>): Promise<Result> {
    return this.queue.run(async () => {
      await this.beforeWrite();
      const next = new Low(this.db.adapter, structuredClone(this.db.data));
      this.undoSteps = [];
      try {
        const result = await edit(next.data);
        await next.write();
        this.db = next;
        return result;
      } catch (error) {
        await this.undo().catch(() => undefined);
        throw error;
      }
    });
  }

  /** Runs `work` with no change under way, and writes nothing itself. */
  betweenChanges(work: (data: Data) => Promise<void>): Promise<void> {
    return this.queue.run(() => work(this.data));
  }

  /** Registers a step that removes a file written for the current change, to be run if that change fails. */
  onRollback(step: () => Promise<void>): void {
    this.undoSteps.push(step);
  }

  private async undo(): Promise<void> {
    // If only the last sync failed, the new document may be the one that lasts, and it needs those files.
    if (this.undoSteps.length === 0 || !isDeepStrictEqual(await this.db.adapter.read(), this.db.data)) return;
    for (const step of this.undoSteps) await step();
  }

  idle(): Promise<void> {
    return this.queue.idle();
  }
}
