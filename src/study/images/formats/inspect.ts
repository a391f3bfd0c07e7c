import { createHash } from 'node:crypto';
import type { ProblemPath } from '../../../engine/checks/set-problems.js';
import { readSourceFile } from '../sources/read.js';
import { BadFileError } from '../sources/source.js';
import type { SourceFile } from '../sources/source.js';
import { readPng } from './png.js';
import { checkScanlines } from './scanlines.js';
import { checkWav } from './wav.js';

export interface InspectionBatch {
  set: string;
  files: SourceFile[];
  /** Whether to send back what the bundle will hold. */
  keep: boolean;
}

export interface InspectedBatch {
  /** They are in the batch's order. A file with an error has no fingerprint, and no bytes in `contents`. */
  files: { width: number; height: number; length: number; fingerprint: string | null }[];
  problemPaths: ProblemPath[];
  /** The files end to end, in memory of their own that can pass between threads without a copy. */
  contents: Uint8Array<ArrayBuffer>;
}

/** Reads and checks some files of a set. */
export async function inspectBatch({ set, files, keep }: InspectionBatch): Promise<InspectedBatch> {
  const results: InspectedBatch['files'] = [];
  const problemPaths: ProblemPath[] = [];
  const kept: Buffer[] = [];
  for (const file of files) {
    try {
      const { width, height, bare } = await checkFile(file.name, readSourceFile(set, file), problemPaths);
      const fingerprint = createHash('sha256').update(bare).digest().toString('latin1', 0, 12);
      results.push({ width, height, length: bare.length, fingerprint });
      if (keep) kept.push(bare);
    } catch (error) {
      if (!(error instanceof BadFileError)) throw error;
      problemPaths.push({ code: error.code, path: file.name, detail: error.message });
      results.push({ width: 0, height: 0, length: 0, fingerprint: null });
    }
  }
  const contents = new Uint8Array(kept.reduce((bytes, { length }) => bytes + length, 0));
  let offset = 0;
  for (const bare of kept) offset += bare.copy(contents, offset);
  return { files: results, problemPaths, contents };
}

async function checkFile(
  path: string,
  bytes: Buffer,
  problemPaths: ProblemPath[],
): Promise<{ width: number; height: number; bare: Buffer }> {
  if (/\.wav$/i.test(path)) {
    checkWav(bytes);
    return { width: 0, height: 0, bare: bytes };
  }
  const png = readPng(bytes);
  await checkScanlines(png);
  if (png.recoloring.length > 0)
    problemPaths.push({ code: 'color-chunks', path, detail: png.recoloring.join(', ') });
  if (png.dropped.includes('acTL')) problemPaths.push({ code: 'animated-png', path });
  if (png.bitDepth === 16) problemPaths.push({ code: 'sixteen-bit', path });
  return png;
}
