import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isClutter } from '../../../engine/checks/set-layout.js';
import { enforceLimits } from './source.js';
import type { SourceListing } from './source.js';

/**
 * Lists every file under a folder. Links are followed, since a lab may share frames between sets that way. `clutter` is
 * the hidden and system files that were passed over.
 */
export function listFolder(root: string): SourceListing & { clutter: string[] } {
  const listing: SourceListing = { files: [], folders: [], problemPaths: [] };
  const clutter: string[] = [];
  let bytes = 0;

  const walk = (folder: string, prefix: string, ancestors: readonly string[]) => {
    const real = realpathSync.native(folder);
    if (ancestors.includes(real)) {
      listing.problemPaths.push({
        code: 'unreadable',
        path: prefix.slice(0, -1),
        detail: 'it links to its own parent',
      });
      return;
    }
    for (const entry of readdirSync(folder)) {
      const path = folder + sep + entry;
      const name = prefix + entry;
      if (isClutter(entry)) {
        clutter.push(name);
        continue;
      }
      try {
        const stats = statSync(path);
        if (stats.isDirectory()) {
          listing.folders.push(name);
          walk(path, `${name}/`, [...ancestors, real]);
        } else if (stats.isFile()) {
          listing.files.push({ name, bytes: stats.size });
          bytes += stats.size;
        } else listing.problemPaths.push({ code: 'leftover', path: name });
      } catch (error) {
        const { code, syscall } = error as NodeJS.ErrnoException;
        if (!syscall) throw error;
        listing.problemPaths.push({ code: 'unreadable', path: name, detail: code });
      }
      enforceLimits(Math.max(listing.files.length, listing.folders.length), bytes);
    }
  };
  walk(join(root), '', []);
  return { ...listing, clutter };
}
