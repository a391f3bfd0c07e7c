import { createReadStream } from 'node:fs';

/** Returns a file's bytes, or null if it has more than `limit`. It stops reading as soon as that is known. */
export async function readUpTo(path: string, limit: number): Promise<Buffer | null> {
  const pieces: Buffer[] = [];
  try {
    for await (const piece of createReadStream(path, { end: limit })) pieces.push(piece as Buffer);
  } catch (error) {
    // Reading a folder fails with an error that names no path.
    throw Object.assign(error as Error, { path });
  }
  const bytes = Buffer.concat(pieces);
  return bytes.length > limit ? null : bytes;
}
