// What git knows of a study's files. Where there is no git, or no repository, it knows nothing.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

/** What git prints, or nothing if it fails or is not installed. */
export function git(cwd: string, args: string[], input = ''): Promise<string> {
  return new Promise((resolve) => {
    const { stdin } = execFile('git', ['--literal-pathspecs', ...args], { cwd }, (error, out) =>
      resolve(error ? '' : out.trim()),
    );
    // It may end before it has read anything.
    stdin?.on('error', () => undefined).end(input);
  });
}

export function isInGit(path: string): boolean {
  const parent = dirname(resolve(path));
  return existsSync(join(path, '.git')) || (parent !== resolve(path) && isInGit(parent));
}

/** The latest commit among these that changed any of the named files in the folder. */
function latestCommit(folder: string, among: string[], ...names: string[]): Promise<string> {
  return git(folder, ['log', '-1', '--format=%h', '--full-history', ...among, '--', ...names]);
}

const OTHER_BRANCHES = ['--all', '--not', 'HEAD'];

/**
 * A commit on another branch that gave a file this text, if the present branch never had it; and the file's text
 * where the two branches parted.
 */
export async function unmergedCommitWithText(
  path: string,
  text: string,
): Promise<{ commit: string; base: string } | null> {
  const [folder, name] = [dirname(path), basename(path)];
  if (!isInGit(path) || !(await latestCommit(folder, OTHER_BRANCHES, name))) return null;
  const withText = `--find-object=${await git(folder, ['hash-object', '--stdin', `--path=${name}`], text)}`;
  if (await latestCommit(folder, [withText, 'HEAD'], name)) return null;
  const commit = await latestCommit(folder, [withText, ...OTHER_BRANCHES], name);
  const mergeBase = commit && (await git(folder, ['merge-base', 'HEAD', commit]));
  return mergeBase ? { commit, base: await git(folder, ['show', `${mergeBase}:./${name}`]) } : null;
}

/** The latest commit that changed an image set or its recipe, if that is on another branch. */
export async function unmergedCommitOfSet(path: string): Promise<string | null> {
  if (!isInGit(path)) return null;
  const [folder, names] = [dirname(path), ['', '.yaml', '.yml'].map((ending) => basename(path) + ending)];
  const unmerged = await latestCommit(folder, OTHER_BRANCHES, ...names);
  return unmerged && unmerged === (await latestCommit(folder, ['--all', '--date-order'], ...names)) ? unmerged : null;
}
