// A backup is a zip of a data folder, made while the daemon runs. Revisions, bundles and logs never change once
// written, so a snapshot of the store and of the list of logs is all that it takes to be consistent.
import { once } from 'node:events';
import { open, readdir, readFile } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { Readable } from 'node:stream';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipArchive } from 'archiver';
import { VERSION } from '../../installation.js';
import { logPath } from '../logs/files.js';
import { indexText } from '../logs/index-file.js';
import type { LogEntry } from '../logs/index-file.js';
import { FORMAT } from '../store/damage.js';
import type { DataFolder } from '../store/data-folder.js';
import { codeOf, readIfPresent } from '../store/durable.js';
import { headsOf } from '../store/revisions.js';
import { MANIFEST } from './manifest.js';
import type { Manifest } from './manifest.js';

interface BackupFile {
  path: string;
  content: string | Buffer | Readable;
}

/** Streams a zip of the data folder to `output`, with the manifest last. A failure leaves the zip incomplete. */
export async function writeBackup(data: DataFolder, output: Writable): Promise<void> {
  const zip = new ZipArchive({ zlib: { level: 1 } });
  const sent = pipeline(zip, output);
  const broken = new AbortController();
  sent.catch((error: unknown) => broken.abort(error));
  try {
    for await (const { path, content } of backupFiles(data)) {
      const name = relative(data.layout.root, path).replaceAll(sep, '/');
      try {
        // Archiver doesn't listen for a stream's failure, which would end the process.
        if (content instanceof Readable) content.on('error', (error) => broken.abort(error));
        zip.append(content, { name, mode: 0o600, store: /\.(zip|gz)$/.test(name) });
        await once(zip, 'entry', broken);
      } finally {
        if (content instanceof Readable) content.destroy();
      }
    }
    await Promise.all([zip.finalize(), sent]);
  } catch (error) {
    // The zip is broken off and not finished, so that what was sent can't pass for a whole backup.
    zip.unpipe(output).abort();
    throw broken.signal.aborted ? broken.signal.reason : error;
  }
}

async function* backupFiles({
  layout,
  store,
  logs,
  bundles,
  revisions,
}: DataFolder): AsyncGenerator<BackupFile> {
  // The outbox is read first, because its cursors must not be ahead of the logs.
  const outbox = await readIfPresent(layout.outbox);
  const document = store.data;
  const entries = logs.entries();
  const madeAt = new Date().toISOString();
  const missing: string[] = [];
  const absent = (path: string) => (error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    missing.push(relative(layout.root, path));
    return null;
  };

  yield { path: layout.store, content: `${JSON.stringify(document, null, 1)}\n` };
  if (outbox !== null) yield { path: layout.outbox, content: outbox };

  const participants = document.accounts.flatMap((account) => account.participants);
  const small = new Set(headsOf(document).map((head) => revisions.pathOf(head)));
  for (const folder of [layout.revisions, layout.authorities]) {
    const names = await readdir(folder).catch((error: unknown) =>
      codeOf(error) === 'ENOENT' ? [] : Promise.reject(error as Error),
    );
    for (const name of names) if (/^\w[\w.-]*\.json$/.test(name)) small.add(join(folder, name));
  }
  for (const path of small) {
    const content = await readFile(path).catch(absent(path));
    if (content) yield { path, content };
  }

  const hashes = new Set(document.accounts.flatMap((account) => account.bundles.map(({ hash }) => hash)));
  for (const path of [...hashes].flatMap((hash) => [bundles.zipPath(hash), bundles.indexPath(hash)])) {
    const file = await open(path).catch(absent(path));
    if (file) yield { path, content: file.createReadStream({ highWaterMark: 1 << 20 }) };
  }

  const saved: LogEntry[] = [];
  for (const entry of entries) {
    const found = await logs.read(entry.account, entry.id);
    if (found) {
      saved.push(found.entry);
      yield { path: logPath(layout, found.entry), content: found.text };
    } else if (logs.index(entry.account).get(entry.id))
      missing.push(relative(layout.root, logPath(layout, entry)));
  }
  saved.sort((a, b) => a.seq - b.seq);
  const index = Readable.from(indexText(saved, logs.newest), { objectMode: false });
  yield { path: layout.logIndex, content: index };

  const manifest: Manifest = {
    format: FORMAT,
    version: VERSION,
    madeAt,
    accounts: document.accounts.length,
    participants: participants.filter(({ removed }) => !removed).length,
    bundles: hashes.size,
    logs: saved.length,
    missing,
  };
  yield { path: join(layout.root, MANIFEST), content: `${JSON.stringify(manifest, null, 1)}\n` };
}
