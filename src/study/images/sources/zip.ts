import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import yauzl from 'yauzl';
import type { Entry } from 'yauzl';
import { isClutter } from '../../../engine/checks/set-layout.js';
import type { SetProblemCode } from '../../../engine/checks/set-problems.js';
import { LIMITS } from '../../../engine/limits.js';
import { messageOf } from '../../../engine/problem.js';
import { enforceLimits, UnreadableSetError } from './source.js';
import type { SourceListing } from './source.js';

const UTF8_FLAG = 0x800;
const STORED = 0;
const DEFLATED = 8;
/** The lengths are those of the name, the extra fields and the comment that follow it. */
const DIRECTORY_HEADER = { signature: 0x02014b50, bytes: 46, lengthsAt: [28, 30, 32] };
/** A zip has more entries than files: Finder adds a second for each file, and folders have entries too. */
const MOST_ENTRIES = 4 * LIMITS.imageSetFiles;

/**
 * Lists a zip from its directory, with where each file is stored, and unpacks nothing. It throws if the zip is damaged
 * or over the limits.
 */
export async function listZip(path: string): Promise<SourceListing> {
  const fd = openSync(path, 'r');
  try {
    const options = { decodeStrings: false, autoClose: false };
    const reader = new BlockReader(fd);
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, fstatSync(fd).size, options);
    zip.entryCount = Math.max(zip.entryCount, countEntries(reader, Number(zip.readEntryCursor)));
    if (zip.entryCount > MOST_ENTRIES) enforceLimits(zip.entryCount, 0);
    return await listEntries(zip.eachEntry());
  } catch (error) {
    if (error instanceof UnreadableSetError) throw error;
    const start = Buffer.alloc(2);
    readSync(fd, start, 0, 2, 0);
    throw start.toString() === 'PK'
      ? new UnreadableSetError(
          'damaged-zip',
          'This zip is damaged or cut short',
          `Copy it again, or zip the set again. (${messageOf(error)})`,
        )
      : new UnreadableSetError(
          'not-an-image-set',
          'This is neither a folder nor a zip',
          'Give the folder that holds the levels, or a zip of it.',
        );
  } finally {
    closeSync(fd);
  }
}

/** Counts the entries in a zip's directory. Older Macs write a count that wraps at 65,536, and yauzl believes it. */
function countEntries(reader: BlockReader, start: number): number {
  const { signature, bytes, lengthsAt } = DIRECTORY_HEADER;
  let entries = 0;
  for (let at = start; entries <= MOST_ENTRIES; entries++) {
    const header = reader.bytesAt(at, bytes);
    if (header.length < bytes || header.readUInt32LE(0) !== signature) break;
    at += lengthsAt.reduce((length, field) => length + header.readUInt16LE(field), bytes);
  }
  return entries;
}

async function listEntries(entries: AsyncIterable<Entry>): Promise<SourceListing> {
  const listing: SourceListing = { files: [], folders: [], problemPaths: [] };
  let bytes = 0;
  for await (const entry of entries) {
    const typed = nameOf(entry);
    const parts = typed.split('/').filter((part) => part !== '' && part !== '.');
    const name = parts.join('/');
    const clutter = parts.findIndex(isClutter);
    const problemCode =
      yauzl.validateFileName(typed) === null ? clutter < 0 && entryProblemCode(entry) : 'unsafe-path';
    if (problemCode) listing.problemPaths.push({ code: problemCode, path: typed });
    else if (clutter > 0) listing.folders.push(parts.slice(0, clutter).join('/'));
    else if (clutter === 0 || name === '') continue;
    else if (typed.endsWith('/')) listing.folders.push(name);
    else {
      const zipped = {
        headerOffset: entry.relativeOffsetOfLocalHeader,
        storedBytes: entry.compressedSize,
        deflated: entry.compressionMethod === DEFLATED,
        crc: entry.crc32,
      };
      listing.files.push({ name, bytes: entry.uncompressedSize, zipped });
      enforceLimits(listing.files.length, (bytes += entry.uncompressedSize));
    }
  }
  return listing;
}

/** Returns an entry's name, with slashes for backslashes. Finder and Info-ZIP write UTF-8 names without saying so. */
function nameOf({ generalPurposeBitFlag: flags, fileNameRaw, extraFields }: Entry): string {
  return yauzl.getFileNameLowLevel(isUtf8(fileNameRaw) ? UTF8_FLAG : flags, fileNameRaw, extraFields, false);
}

function entryProblemCode(entry: Entry): SetProblemCode | null {
  const unixType = (entry.externalFileAttributes >>> 16) & 0o170000;
  if (unixType === 0o120000) return 'link-in-zip';
  if (entry.isEncrypted()) return 'encrypted-zip';
  return [STORED, DEFLATED].includes(entry.compressionMethod) ? null : 'zip-method';
}

/** Serves yauzl from large reads, since it asks for a few dozen bytes at a time, twice for each entry. */
class BlockReader extends yauzl.RandomAccessReader {
  private block = Buffer.alloc(0);
  private blockStart = 0;

  constructor(private readonly fd: number) {
    super();
  }

  /** Returns the bytes at a position, or fewer at the end of the file. */
  bytesAt(position: number, length: number): Buffer {
    if (position < this.blockStart || position + length > this.blockStart + this.block.length) {
      const block = Buffer.allocUnsafe(Math.max(length, 2 ** 20));
      this.block = block.subarray(0, readSync(this.fd, block, 0, block.length, position));
      this.blockStart = position;
    }
    return this.block.subarray(position - this.blockStart, position - this.blockStart + length);
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    try {
      process.nextTick(done, null, this.bytesAt(position, length).copy(target, offset));
    } catch (error) {
      process.nextTick(done, error);
    }
  }
}
