import { randomUUID } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { messageOf, UserError } from '../../engine/problem.js';
import { layoutOf } from '../locations.js';
import type { DataLayout } from '../locations.js';
import { IndexFile, indexText } from '../logs/index-file.js';
import { LogStore } from '../logs/store.js';
import { BundleFiles } from './bundles.js';
import { damaged, FORMAT } from './damage.js';
import { documentSchema } from './document.js';
import type { Document } from './document.js';
import { makeFolder, sizeOf } from './durable.js';
import { JsonFile } from './json-file.js';
import { lockFolder } from './lock.js';
import type { Lock } from './lock.js';
import { headsOf, Revisions } from './revisions.js';

/** An open data folder: all that the daemon keeps. */
export interface DataFolder {
  layout: DataLayout;
  store: JsonFile<Document>;
  revisions: Revisions;
  bundles: BundleFiles;
  logs: LogStore;
  lock: Lock;
  close: () => Promise<void>;
}

export interface FolderEvents {
  warn: (message: string) => void;
  /** This is called when another process has taken the folder. Nothing more may be written. */
  onLockLost: () => void;
}

/** Opens a data folder, or makes one. One that is in use, damaged or newer is refused, and left as it is. */
export async function openDataFolder(
  folder: string,
  { warn, onLockLost }: FolderEvents,
): Promise<DataFolder> {
  const layout = layoutOf(folder);
  await makeFolder(layout.root);
  const lock = await lockFolder(layout, onLockLost);
  try {
    const isNew = (await sizeOf(layout.store)) === null;
    if (isNew) await checkUnused(layout);
    const store = await JsonFile.open({ layout, lock }, layout.store, documentSchema, blankDocument());
    if (!isNew && (await sizeOf(layout.logIndex)) === null) throw damaged(layout.logIndex, 'it is missing');

    for (const path of [layout.incoming, layout.revisions, layout.bundles, layout.logs])
      await makeFolder(path);
    await clearScratch(layout);
    if (isNew) {
      await IndexFile.create(layout);
      await store.change(() => undefined);
    }
    const logs = await LogStore.open(layout, warn, lock.hold);
    const close = async () => {
      await Promise.all([store.idle(), logs.close()]);
      await lock.release();
    };
    const revisions = new Revisions(layout);
    const bundles = new BundleFiles(layout);
    const held = store.data.accounts.flatMap((account) => account.bundles.map(({ hash }) => hash));
    for (const sweep of [() => bundles.sweep(new Set(held)), () => revisions.sweep(headsOf(store.data))])
      await sweep().catch((error: unknown) => warn(`Couldn't clear away unused files: ${messageOf(error)}`));
    return { layout, store, revisions, bundles, logs, lock, close };
  } catch (error) {
    await lock.release();
    throw error;
  }
}

function blankDocument(): Document {
  const lists = { accounts: [], tokens: [], pairings: [], devices: [], shares: [] };
  return { format: FORMAT, id: randomUUID(), restored: null, serial: 0, ...lists, mailServer: null };
}

/** Throws if a folder with no store.json holds more than a first start leaves when it is cut short. */
async function checkUnused(layout: DataLayout): Promise<void> {
  const blankIndex = (await sizeOf(layout.logIndex)) === [...indexText([], 0)].join('').length;
  for (const folder of [layout.revisions, layout.bundles, layout.logs]) {
    const names = (await sizeOf(folder)) === null ? [] : await readdir(folder);
    if (names.every((name) => blankIndex && name === basename(layout.logIndex))) continue;
    throw new UserError(
      `${layout.root} has files in ${basename(folder)}/, but no store.json`,
      'If it is a data folder, put store.json back, or use `psypad restore`. If not, give --data a folder of its own.',
    );
  }
}

async function clearScratch(layout: DataLayout): Promise<void> {
  for (const name of await readdir(layout.incoming)) {
    if (/^[0-9a-f]{8}-[0-9a-f-]{27}/.test(name)) await rm(join(layout.incoming, name), { recursive: true });
  }
}
