// Bundles on disk, by hash: HASH.zip, and its index as HASH.json.gz. Accounts that hold the same bundle share
// its files.
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { catalogue } from '../../engine/image-set.js';
import type { BundleEntry, BundleIndex, Catalogue } from '../../engine/image-set.js';
import { moveFile } from '../../study/move-file.js';
import type { DataLayout } from '../locations.js';
import { Cache } from './cache.js';
import { syncFolder, writeSynced } from './durable.js';

/** Stores, reads and deletes the files of bundles. Which accounts hold them is recorded in store.json. */
export class BundleFiles {
  /** The ids of bundles that a device fetched while the store couldn't be written to say so. */
  readonly unsavedFetches = new Set<number>();
  private readonly catalogues = new Cache<Catalogue<BundleEntry>>(8);

  constructor(private readonly layout: DataLayout) {}

  zipPath(hash: string): string {
    return join(this.layout.bundles, `${hash}.zip`);
  }

  indexPath(hash: string): string {
    return join(this.layout.bundles, `${hash}.json.gz`);
  }

  /**
   * Does the slow part of taking in a bundle that is built and synced. `keep` then moves it, and its index, into place.
   */
  async prepare(built: string, index: BundleIndex): Promise<{ keep: () => Promise<void> }> {
    await writeSynced(`${built}.index`, await promisify(gzip)(JSON.stringify(index)));
    const { hash } = index;
    const keep = async () => {
      await moveFile(built, this.zipPath(hash));
      await moveFile(`${built}.index`, this.indexPath(hash));
      await syncFolder(this.layout.bundles);
    };
    return { keep };
  }

  async indexJson(hash: string): Promise<Buffer> {
    return promisify(gunzip)(await readFile(this.indexPath(hash)));
  }

  catalogue(hash: string): Promise<Catalogue<BundleEntry>> {
    return this.catalogues.get(hash, async () => {
      const { entries } = JSON.parse((await this.indexJson(hash)).toString()) as BundleIndex;
      return catalogue(entries);
    });
  }

  /** Removes every bundle but these. */
  async sweep(held: ReadonlySet<string>): Promise<void> {
    for (const name of await readdir(this.layout.bundles)) {
      const hash = /^([0-9a-f]{64})\.(zip|json\.gz)$/.exec(name)?.[1];
      if (hash && !held.has(hash)) await this.remove(hash);
    }
  }

  async remove(hash: string): Promise<void> {
    await rm(this.zipPath(hash), { force: true });
    await rm(this.indexPath(hash), { force: true });
  }
}
