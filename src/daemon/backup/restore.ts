import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rm, rmdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import type { Entry, ZipFile } from 'yauzl';
import { messageOf, UserError } from '../../engine/problem.js';
import { moveFile } from '../../study/move-file.js';
import { layoutOf } from '../locations.js';
import { parseStored } from '../store/damage.js';
import { openDataFolder } from '../store/data-folder.js';
import { allFinished, makeFolder, syncFolder } from '../store/durable.js';
import { MANIFEST, manifestSchema } from './manifest.js';
import type { Manifest } from './manifest.js';

/** The paths that a backup may hold. Nothing else is written, so no entry can reach outside the folder. */
const PARTS = /^(store\.json|outbox\.json|(revisions|bundles|authorities|logs|logs\/[\d-]{10})\/\w[\w.-]*)$/;
const STAGING = '.restoring';
/** How many files are written at once, since each one waits on the disk. */
const WRITERS = 16;

interface Backup {
  zip: ZipFile;
  entries: Entry[];
  manifest: Manifest;
}

/** Returns a backup's manifest, which counts its contents. It throws if the file is not a psypad backup. */
export function readManifest(file: string): Promise<Manifest> {
  return withBackup(file, ({ manifest }) => Promise.resolve(manifest));
}

/**
 * Unpacks a backup into a folder that is new or empty, and returns its manifest. The result is opened as a daemon would
 * open it, and is kept only if that succeeds.
 */
export function restoreBackup(
  file: string,
  folder: string,
  onProgress?: (progress: { done: number; total: number }) => void,
): Promise<Manifest> {
  return withBackup(file, async (backup) => {
    const layout = layoutOf(folder);
    await makeFolder(layout.root);
    if ((await readdir(layout.root)).some((name) => ![STAGING, '.DS_Store', 'lost+found'].includes(name))) {
      const hint =
        'A restore never overwrites. Give a new folder with --data, or stop the daemon and move this one away.';
      throw new UserError(`${layout.root} is not empty`, hint);
    }
    // The staging folder is inside the data folder, because that may be a disk of its own.
    const staging = join(layout.root, STAGING);
    await rm(staging, { recursive: true, force: true });
    try {
      await extract(backup, staging, (done) => onProgress?.({ done, total: backup.entries.length }));
      const data = await openDataFolder(staging, { warn: () => undefined, onLockLost: () => undefined });
      const restored = { backupMadeAt: backup.manifest.madeAt, at: new Date().toISOString() };
      await data.store
        .change((draft) => Object.assign(draft, { id: randomUUID(), restored }))
        .finally(data.close);
    } catch (error) {
      await rm(staging, { recursive: true, force: true });
      throw error;
    }
    // store.json is moved last, so that no daemon will start on a folder that is half moved.
    const isStore = (name: string) => Number(name === basename(layout.store));
    for (const name of (await readdir(staging)).sort((a, b) => isStore(a) - isStore(b))) {
      await moveFile(join(staging, name), join(layout.root, name));
    }
    await rmdir(staging);
    await syncFolder(layout.root);
    return backup.manifest;
  });
}

async function withBackup<Result>(file: string, use: (backup: Backup) => Promise<Result>): Promise<Result> {
  if ((await stat(file)).isDirectory())
    throw new UserError(`${file} is a folder`, 'Give the zip that `psypad backup` made.');
  let zip: ZipFile | undefined;
  try {
    zip = await yauzl.openPromise(file, { autoClose: false });
    const entries: Entry[] = [];
    for await (const entry of zip.eachEntry()) entries.push(entry);
    const last = entries.find(({ fileName }) => fileName === MANIFEST);
    if (!last) throw new UserError(`${file} is not a psypad backup`, 'Give a zip that `psypad backup` made.');
    const manifest = parseStored((await buffer(contentOf(zip, last))).toString(), manifestSchema, file);
    return await use({
      zip,
      entries: entries.filter((entry) => entry !== last && !entry.fileName.endsWith('/')),
      manifest,
    });
  } catch (error) {
    if (error instanceof UserError || (error instanceof Error && 'syscall' in error)) throw error;
    throw new UserError(
      `${file} is damaged, or is not a psypad backup (${messageOf(error)})`,
      'Copy it again, or use another backup.',
    );
  } finally {
    zip?.close();
  }
}

async function extract(
  { zip, entries }: Backup,
  staging: string,
  onFile: (done: number) => void,
): Promise<void> {
  const stray = entries.find(({ fileName }) => !PARTS.test(fileName));
  if (stray) throw new Error(`it holds ${stray.fileName}`);
  if (!entries.some(({ fileName }) => fileName === 'store.json')) throw new Error('it has no store.json');
  const folders = new Set(entries.map(({ fileName }) => dirname(join(staging, fileName))));
  for (const path of folders) await mkdir(path, { recursive: true, mode: 0o700 });

  const write = async (entry: Entry) => {
    const target = await open(join(staging, entry.fileName), 'wx', 0o600);
    try {
      for await (const chunk of contentOf(zip, entry)) await target.appendFile(chunk);
      await target.datasync();
    } finally {
      await target.close();
    }
  };
  for (let done = 0; done < entries.length; done += WRITERS) {
    const writes = entries.slice(done, done + WRITERS).map(write);
    await allFinished(writes);
    onFile(done + writes.length);
  }
  for (const path of folders) await syncFolder(path);
}

/** Yields the bytes of a zip's entry, and then checks their CRC, which yauzl does not do. */
async function* contentOf(zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  let crc = 0;
  for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
    crc = crc32(chunk, crc);
    yield chunk;
  }
  if (crc !== entry.crc32) throw new Error(`${entry.fileName} fails its checksum`);
}
