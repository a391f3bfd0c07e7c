// What folders and zips have in common: a list of files, each with all that any thread needs to read it.
import type { ProblemPath, SetProblemCode } from '../../../engine/checks/set-problems.js';
import { LIMITS } from '../../../engine/limits.js';
import { byteSize, count } from '../../../engine/words.js';

export interface SourceFile {
  /** Relative to the folder or zip, with "/" between its parts. */
  name: string;
  bytes: number;
  zipped?: { headerOffset: number; storedBytes: number; deflated: boolean; crc: number };
}

export interface SourceListing {
  files: SourceFile[];
  folders: string[];
  problemPaths: ProblemPath[];
}

/** Says that one file is unusable. The rest of its set can still be checked. */
export class BadFileError extends Error {
  constructor(
    readonly code: SetProblemCode,
    detail = '',
  ) {
    super(detail);
  }
}

/** Says that a whole set can't be listed, so that nothing more can be checked in it. */
export class UnreadableSetError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

/** Throws if an image set has more files or bytes than any may have. */
export function enforceLimits(files: number, bytes: number): void {
  if (files <= LIMITS.imageSetFiles && bytes <= LIMITS.imageSetBytes) return;
  const [code, limit] =
    files > LIMITS.imageSetFiles
      ? ['too-many-files', count(LIMITS.imageSetFiles, 'file')]
      : ['set-too-large', `${byteSize(LIMITS.imageSetBytes)}, unpacked,`];
  const hint = 'Check that it holds just one set, or split it between tests.';
  throw new UnreadableSetError(code, `This is over the limit of ${limit} for an image set`, hint);
}
