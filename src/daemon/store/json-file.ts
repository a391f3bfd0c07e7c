import { Low } from 'lowdb';
import type { Adapter } from 'lowdb';
import type * as z from 'zod';
import type { Layout } from '../locations.js';
import { parseStored } from './damage.js';
import { readIfPresent, replaceFile } from './durable.js';
import { Turns } from './turns.js';

/** A lowdb document whose changes are made one at a time, whole or not at all, and are seen only once on disk. */
export class JsonFile<Data> {
  private readonly turns = new Turns();

  private constructor(private db: Low<Data>) {}

  static async open<Data>(layout: Layout, path: string, shape: z.ZodType<Data>, blank: Data) {
    const durable: Adapter<Data> = {
      read: async () => {
        const text = await readIfPresent(path);
        return text === null ? null : parseStored(text, shape, path);
      },
      write: (data) => replaceFile(layout, path, `${JSON.stringify(data, null, 1)}\n`),
    };
    const db = new Low(durable, blank);
    await db.read();
    return new JsonFile(db);
  }

  /** A snapshot: a change makes a new value, and never alters this one. */
  get data(): Data {
    return this.db.data;
  }

  /** Gives `edit` a copy to alter. If it throws, or the write fails, nothing has changed. */
  change<Result>(edit: (draft: Data) => Result | Promise<Result>): Promise<Result> {
    return this.turns.take(async () => {
      const next = new Low(this.db.adapter, structuredClone(this.db.data));
      const result = await edit(next.data);
      await next.write();
      this.db = next;
      return result;
    });
  }

  idle(): Promise<void> {
    return this.turns.idle();
  }
}
