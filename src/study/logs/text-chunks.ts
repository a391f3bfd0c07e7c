import { decodeText } from '../../engine/decode-text.js';
import { UserError } from '../../engine/problem.js';

export type ByteChunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 1024 * 1024;

/** Yields a file as text, about a megabyte at a time. No chunk ends inside a character or a line break. */
export async function* textChunks(bytes: ByteChunks): AsyncGenerator<string, undefined> {
  let held: Uint8Array[] = [];
  let size = 0;
  let byteOrderMark: Uint8Array | undefined;
  const decode = (chunk: Uint8Array) => {
    if (!byteOrderMark) refuseArchives(chunk);
    const { text, encoding } = decodeText(
      byteOrderMark?.length ? Buffer.concat([byteOrderMark, chunk]) : chunk,
    );
    byteOrderMark ??= Uint8Array.from(
      encoding === 'utf-16le' ? [0xff, 0xfe] : encoding === 'utf-16be' ? [0xfe, 0xff] : [],
    );
    return text;
  };
  for await (const chunk of bytes) {
    if (size >= CHUNK_BYTES) {
      const whole = Buffer.concat(held);
      const cut = safeCut(whole);
      yield decode(whole.subarray(0, cut));
      held = [whole.subarray(cut)];
      size = whole.length - cut;
    }
    held.push(chunk);
    size += chunk.length;
  }
  yield decode(held.length === 1 && held[0] ? held[0] : Buffer.concat(held));
}

/**
 * Returns an offset that lies between characters in every encoding: just before the last `|` at an even offset, or
 * before its leading zero byte.
 */
function safeCut(bytes: Buffer): number {
  for (let at = bytes.length - 2 - (bytes.length % 2); at > 0; at -= 2) {
    const a = bytes[at] ?? 0;
    const b = bytes[at + 1] ?? 0;
    if ((a === 0x7c && b < 0x80) || (a === 0 && b === 0x7c)) return at;
  }
  return bytes.length;
}

function refuseArchives([a, b, c, d]: Uint8Array): void {
  if ((a === 0x50 && b === 0x4b && c === 3 && d === 4) || (a === 0x1f && b === 0x8b)) {
    const hint = 'Unpack it, or give a zip by its own path, ending in .zip. Save a spreadsheet as CSV.';
    throw new UserError('This is a compressed file, not text', hint);
  }
}
