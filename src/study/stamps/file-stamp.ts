import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import { isClutter } from '../../engine/checks/set-layout.js';

/** A file written twice within one tick of its disk's clock keeps its times. Some disks tick every two seconds. */
const TICK_MS = { fine: 50, coarse: 2000 };
/** No set is this deep, but a link to its own parent is. */
const DEEPEST = 12;

/**
 * Returns a hash of the name, size and times of a file, or of all the files in a folder. It covers `ctime`, which no
 * program can set back. It is null if it couldn't be trusted to change when the files next do.
 */
export function fileStamp(path: string): string | null {
  try {
    const described = describeFiles(path, Date.now(), 0, false);
    return described === null ? null : createHash('sha256').update(described).digest('hex');
  } catch (error) {
    // Reading the set will name the file that can't be read.
    if ((error as NodeJS.ErrnoException).syscall) return null;
    throw error;
  }
}

function describeFiles(path: string, now: number, depth: number, knownFolder: boolean): string | null {
  const stats = knownFolder ? null : statSync(path);
  if (stats && !stats.isDirectory()) {
    const { size, mtimeMs, ctimeMs, ino } = stats;
    return now - ctimeMs > (mtimeMs % 1000 === 0 ? TICK_MS.coarse : TICK_MS.fine)
      ? `${size} ${mtimeMs} ${ctimeMs} ${ino}`
      : null;
  }
  if (depth > DEEPEST) return null;
  let listing = '';
  for (const entry of readdirSync(path, { withFileTypes: true })) {
    if (isClutter(entry.name)) continue;
    const inside = describeFiles(path + sep + entry.name, now, depth + 1, entry.isDirectory());
    if (inside === null) return null;
    listing += `${entry.name}/${inside}\0`;
  }
  return `${listing}\0`;
}
