// Reads one listed file. It is synchronous and needs no open zip, so every thread can do it for itself.
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';
import { LIMITS } from '../../../engine/limits.js';
import { BadFileError } from './source.js';
import type { SourceFile } from './source.js';

const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30, nameLengthAt: 26, extraLengthAt: 28 };

/** Throws a BadFileError if the file can't be had as it was stored. */
export function readSourceFile(set: string, { name, bytes, zipped }: SourceFile): Buffer {
  if (Math.max(bytes, zipped?.storedBytes ?? 0) > LIMITS.decodedStimulusBytes) {
    throw new BadFileError('file-too-large');
  }
  try {
    return zipped ? unzip(set, bytes, zipped) : readFileSync(join(set, name));
  } catch (error) {
    if (error instanceof BadFileError) throw error;
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw syscall
      ? new BadFileError('unreadable', code)
      : new BadFileError('damaged', "it can't be unzipped");
  }
}

function unzip(zip: string, bytes: number, entry: NonNullable<SourceFile['zipped']>): Buffer {
  const fd = openSync(zip, 'r');
  try {
    const header = readAt(fd, entry.headerOffset, LOCAL_HEADER.bytes);
    if (header.readUInt32LE(0) !== LOCAL_HEADER.signature) {
      throw new BadFileError('damaged', 'it is not where the zip says');
    }
    const skip =
      header.readUInt16LE(LOCAL_HEADER.nameLengthAt) + header.readUInt16LE(LOCAL_HEADER.extraLengthAt);
    const stored = readAt(fd, entry.headerOffset + LOCAL_HEADER.bytes + skip, entry.storedBytes);
    // The stated size counted towards the set's limit, so nothing may unpack to more.
    const data = entry.deflated ? inflateRawSync(stored, { maxOutputLength: Math.max(bytes, 1) }) : stored;
    if (data.length !== bytes || crc32(data) !== entry.crc) {
      throw new BadFileError('damaged', "it fails the zip's checksum");
    }
    return data;
  } finally {
    closeSync(fd);
  }
}

function readAt(fd: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  if (readSync(fd, buffer, 0, length, position) < length) throw new BadFileError('truncated');
  return buffer;
}
