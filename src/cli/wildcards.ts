// Expands wildcards in paths, which Windows' shells leave to the program. picomatch matches each name. The folders are
// walked here, since tinyglobby passes over one that it can't read, and doesn't match accents however they are encoded.
import { lstat, readdir } from 'node:fs/promises';
import { join, parse, sep } from 'node:path';
import type { Command } from 'commander';
import { byCodePoint } from '../engine/order.js';
import { UserError } from '../engine/problem.js';
import { hasWildcard, wildcardMatcher } from '../study/wildcards.js';

const PATH_ARGUMENT = /^(paths?|files?|csv)$/;

/** Expands the paths that a command is about to read. An optional single path may be one to write, and is left alone. */
export async function expandArguments(command: Command): Promise<void> {
  const given = command.processedArgs as (string | string[])[];
  for (const [index, argument] of command.registeredArguments.entries()) {
    if (!PATH_ARGUMENT.test(argument.name()) || !(argument.variadic || argument.required)) continue;
    const typed = [given[index] ?? []].flat();
    const paths = (await Promise.all(typed.map(expand))).flat();
    if (!argument.variadic && paths.length > 1) {
      throw new UserError(
        `${typed.join()} matches ${paths.length} paths, but \`${command.name()}\` takes one`,
        `Name one, such as ${paths[0] ?? ''}.`,
      );
    }
    given[index] = argument.variadic ? paths : paths.join();
  }
}

/**
 * Returns the paths that a pattern matches. `*` and `?` match within a name, and `**` any depth of folders. A path that
 * exists as typed is no pattern.
 */
async function expand(typed: string): Promise<string[]> {
  if (!hasWildcard(typed) || (await exists(typed))) return [typed];
  const { root } = parse(typed);
  let paths = [root];
  for (const part of typed.slice(root.length).split(sep === '/' ? '/' : /[\\/]/)) {
    paths = (await Promise.all(paths.map((folder) => pathsMatching(folder, part)))).flat();
  }
  if (paths.length > 0) return [...new Set(paths)].sort(byCodePoint);
  throw new UserError(`Nothing matches ${typed}`, 'Check the path.');
}

/** Returns the paths in a folder that match one part of a pattern. */
async function pathsMatching(folder: string, part: string): Promise<string[]> {
  if (!hasWildcard(part)) {
    const path = join(folder, part || sep);
    return (await exists(path)) ? [path] : [];
  }
  const entries = (await entriesOf(folder)).filter(
    ({ name }) => part.startsWith('.') || !name.startsWith('.'),
  );
  if (part === '**') {
    const below = entries.filter((entry) => entry.isDirectory());
    const deeper = await Promise.all(below.map(({ name }) => pathsMatching(join(folder, name), part)));
    return [folder || '.', ...deeper.flat()];
  }
  const isMatch = wildcardMatcher(part.normalize(), { ignoreCase: process.platform === 'win32' });
  return entries.filter(({ name }) => isMatch(name.normalize())).map(({ name }) => join(folder, name));
}

/** Lists a folder. One that can't be read is an error, since its files would otherwise be left out in silence. */
function entriesOf(folder: string) {
  return readdir(folder || '.', { withFileTypes: true }).catch((error: unknown) => {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return [];
    throw error;
  });
}

function exists(path: string): Promise<boolean> {
  return lstat(path).then(
    () => true,
    () => false,
  );
}
