// A drawn set's marker, which says that `draw` made the folder, from what, and what it measured there.
import { existsSync } from 'node:fs';
import { lstat, readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as z from 'zod';
import { listFolder } from '../sources/folder.js';
import { MARKER_FILE, setPathOf } from './find-recipes.js';
import type { DrawableRecipe } from './load-recipe.js';

const markerSchema = z.object({
  fingerprint: z.string(),
  levels: z.array(z.object({ level: z.number(), asked: z.number(), drawn: z.number().nullable() })),
  /** Each file's length in bytes. */
  files: z.record(z.string(), z.number()),
});

export type DrawnSetMarker = z.output<typeof markerSchema>;

/** Writes the hidden file that marks a folder as drawn, and records what it held then. */
export async function writeMarker(folder: string, marker: DrawnSetMarker): Promise<void> {
  await writeFile(join(folder, MARKER_FILE), `${JSON.stringify(marker)}\n`);
}

/**
 * Matches a hidden name that no system leaves unasked. Such a file is in no bundle, but would be lost with the folder.
 */
const USERS_HIDDEN_FILE = /^\.(?!\d|_|DS_Store$|directory$|localized$|nfs|fuse_hidden|.*\.icloud$)/;

export type DrawnSetStatus =
  | { state: 'undrawn' }
  /** Something that `draw` didn't make has the set's name. */
  | { state: 'foreign'; path: string }
  | {
      /** It is `stale` if the recipe has changed, and `altered` if a file has gone or changed its length. */
      state: 'current' | 'stale' | 'altered';
      marker: DrawnSetMarker;
      /** Files that someone else put there. */
      added: string[];
    };

/**
 * Returns whether a recipe's set has been drawn and is still as the recipe says, from its marker and its files' sizes.
 */
export async function drawnSetStatusOf({ path, fingerprint }: DrawableRecipe): Promise<DrawnSetStatus> {
  const folder = setPathOf(path);
  if (!(await lstat(folder).catch(() => null)))
    return existsSync(`${folder}.zip`) ? { state: 'foreign', path: `${folder}.zip` } : { state: 'undrawn' };
  const marker = await readFile(join(folder, MARKER_FILE), 'utf8')
    .then((text) => markerSchema.parse(JSON.parse(text)))
    .catch(() => null);
  if (!marker) return { state: 'foreign', path: folder };
  const { files, clutter } = listFolder(folder);
  const found = new Map(files.map(({ name, bytes }) => [name, bytes]));
  const hidden = clutter.filter(
    (name) => USERS_HIDDEN_FILE.test(basename(name)) && basename(name) !== MARKER_FILE,
  );
  const added = [...found.keys(), ...hidden].filter((name) => !Object.hasOwn(marker.files, name));
  const whole = Object.entries(marker.files).every(([name, bytes]) => found.get(name) === bytes);
  return {
    state: marker.fingerprint !== fingerprint ? 'stale' : whole ? 'current' : 'altered',
    marker,
    added,
  };
}
