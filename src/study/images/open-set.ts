import { groupIntoProblems } from '../../engine/checks/set-problems.js';
import { catalogue, imageSetOf } from '../../engine/image-set.js';
import type { Catalogue, ImageSet } from '../../engine/image-set.js';
import { UserError } from '../../engine/problem.js';
import type { Problem } from '../../engine/problem.js';
import { listSet } from './sources/list.js';
import { readSourceFile } from './sources/read.js';
import { BadFileError } from './sources/source.js';

export interface OpenSet {
  /** Each file's path in the bundle, in the bundle's order. */
  files: { path: string }[];
  catalogue: Catalogue<{ path: string }>;
  /** The levels and stimuli, in the form that a procedure needs. */
  images: ImageSet;
  /** Returns a file as it is stored, colour chunks and all. */
  read(path: string): Buffer;
  /** Returns the error to show the user when one of its files is unusable. */
  refusal(path: string, error: BadFileError): UserError;
}

/**
 * Lists a folder or zip without opening its files, and holds nothing open. It throws a UserError if their names have
 * errors.
 */
export async function openImageSet(path: string, label = path): Promise<OpenSet> {
  const setError = (problems: Problem[]) =>
    new UserError(`${label} can't be used as an image set`, 'Put that right, and try again.', problems);
  const layout = await listSet(path, label);
  if ('severity' in layout) throw setError([layout]);
  const errors = groupIntoProblems(layout.problemPaths, label).filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw setError(errors);

  const sources = new Map(layout.placed.map((placed) => [placed.path, placed.file]));
  const files = [...sources.keys()].map((inBundle) => ({ path: inBundle }));
  const arranged = catalogue(files);
  if (arranged.levels.size === 0) {
    throw new UserError(
      `${label} holds no stimuli`,
      'An image set has a folder of PNG files for each level.',
    );
  }
  const fileError = (inBundle: string, { code, message }: BadFileError) =>
    setError(
      groupIntoProblems([{ code, path: sources.get(inBundle)?.name ?? inBundle, detail: message }], label),
    );
  return {
    files,
    refusal: fileError,
    catalogue: arranged,
    images: imageSetOf(arranged),
    read(inBundle) {
      const file = sources.get(inBundle);
      if (!file) throw new UserError(`${label} has no ${inBundle}`);
      try {
        return readSourceFile(path, file);
      } catch (error) {
        throw error instanceof BadFileError ? fileError(inBundle, error) : error;
      }
    },
  };
}
