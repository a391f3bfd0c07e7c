// Writes a bundle: a zip with nothing compressed and nothing that depends on when or where it was made.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { ZipArchive } from 'archiver';
import type { BundleEntry, BundleIndex, ImageFile } from '../../engine/image-set.js';

const ENTRY = { date: new Date(Date.UTC(2000, 0, 1)), mode: 0o644 };
/** A stored entry's data follows this many bytes, and then its name. */
const LOCAL_HEADER_BYTES = 30;

export interface BundlePacker {
  /** Files must come in the bundle's order. */
  add(file: ImageFile, contents: Buffer): void;
  /** Resolves when all that was added has been written. */
  drained(): Promise<void>;
  finish(): Promise<BundleIndex>;
  close(): void;
}

/**
 * Starts a bundle, to which files are then added one by one. With no `outFile`, the bytes are only counted and hashed.
 */
export function startPacking(outFile: string | null): BundlePacker {
  const sink = openSink(outFile);
  const archive = new ZipArchive({ store: true });
  const entries: BundleEntry[] = [];
  let end = 0;
  let written = 0;
  archive.on('data', sink.write);
  archive.on('entry', () => {
    if (++written === entries.length) archive.emit('idle');
  });
  return {
    add({ path, width, height }, contents) {
      const offset = end + LOCAL_HEADER_BYTES + Buffer.byteLength(path);
      entries.push({ path, width, height, offset, length: contents.length });
      end = offset + contents.length;
      archive.append(contents, { name: path, ...ENTRY });
    },
    async drained() {
      if (written < entries.length) await once(archive, 'idle');
    },
    async finish() {
      await Promise.all([once(archive, 'end'), archive.finalize()]);
      return { ...sink.finish(), entries };
    },
    close: sink.close,
  };
}

/**
 * Returns what hashes and writes the zip's bytes. archiver emits each field of each header on its own, and the whole
 * directory without a pause. Taking them synchronously into one block keeps millions of tiny buffers from queueing in a
 * stream.
 */
function openSink(file: string | null) {
  const fd = file === null ? null : openSync(file, 'wx');
  const hash = createHash('sha256');
  const block = Buffer.allocUnsafe(2 ** 20);
  let filled = 0;
  let bytes = 0;
  const flush = () => {
    hash.update(block.subarray(0, filled));
    if (fd !== null) writeFileSync(fd, block.subarray(0, filled));
    bytes += filled;
    filled = 0;
  };
  return {
    write: (chunk: Buffer) => {
      for (let from = 0; from < chunk.length;) {
        const copied = chunk.copy(block, filled, from);
        from += copied;
        filled += copied;
        if (filled === block.length) flush();
      }
    },
    finish: () => {
      flush();
      if (fd !== null) fsyncSync(fd);
      return { hash: hash.digest('hex'), bytes };
    },
    close: () => {
      if (fd !== null) closeSync(fd);
    },
  };
}
