// Inflates a PNG's pixels, which is the only way to know that a browser will get all of them.
import { MessageChannel } from 'node:worker_threads';
import { createInflate, inflateSync } from 'node:zlib';
import { BadFileError } from '../sources/source.js';
import { checkPaletteIndices, hasShortPalette } from './palette.js';
import type { ScanlinePass } from './palette.js';
import type { Png, PngHeader } from './png.js';

/** Each pass of an interlaced image: its first column and row, and the distances between its columns and rows. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
] as const;
const LAST_FILTER = 4;
/** Holds the largest iPad's screen. Larger images are inflated in pieces, so that memory doesn't grow with them. */
const WHOLE_BYTES = 24 * 2 ** 20;

// Memory transferred to a closed port is freed at once, and the next image reuses it while it is still in the cache.
// Left to the garbage collector, a large set's pixels take five times as long to inflate.
const { port1: closedPort } = new MessageChannel();
closedPort.close();

/** Throws a BadFileError unless the pixels inflate to just the rows that the header calls for, in colours that it has. */
export async function checkScanlines(png: Png): Promise<void> {
  const passes = passesOf(png);
  const expected = passes.reduce((bytes, { rows, rowBytes }) => bytes + rows * rowBytes, 0);
  let inflated = 0;
  let nextRow = 0;
  let pass = 0;
  let row = 0;
  const checkRows = (piece: Buffer) => {
    for (let current = passes[pass]; current && nextRow < inflated + piece.length; current = passes[pass]) {
      if ((piece[nextRow - inflated] ?? 0) > LAST_FILTER)
        throw new BadFileError('damaged', 'a row has no valid filter');
      nextRow += current.rowBytes;
      if (++row === current.rows) {
        pass++;
        row = 0;
      }
    }
    inflated += piece.length;
    if (inflated > expected) throw new BadFileError('damaged', 'it has more pixels than its header says');
  };
  try {
    // An image with a palette has at most a byte a pixel, so even the largest is small enough.
    if (expected <= WHOLE_BYTES || hasShortPalette(png)) {
      // With room to spare the output is one buffer, and one as large as Node's shared pool has memory of its own.
      const room = Math.max(expected + 1, Buffer.poolSize);
      const pixels = inflateSync(png.compressed, { chunkSize: room, maxOutputLength: room });
      checkRows(pixels);
      if (pixels.length === expected) {
        if (hasShortPalette(png)) checkPaletteIndices(png, passes, pixels);
        closedPort.postMessage(null, [pixels.buffer]);
      }
    } else {
      for await (const piece of createInflate({ chunkSize: 2 ** 20 }).end(png.compressed))
        checkRows(piece as Buffer);
    }
  } catch (error) {
    throw error instanceof BadFileError
      ? error
      : new BadFileError('damaged', "its pixels can't be decompressed");
  }
  if (inflated < expected) throw new BadFileError('truncated', 'some rows are missing');
}

function passesOf({ width, height, bitsPerPixel, interlaced }: PngHeader): ScanlinePass[] {
  return (interlaced ? ADAM7 : [[0, 0, 1, 1] as const])
    .filter(([left, top]) => left < width && top < height)
    .map(([left, top, across, down]) => {
      const columns = Math.ceil((width - left) / across);
      const rows = Math.ceil((height - top) / down);
      return { columns, rows, rowBytes: 1 + Math.ceil((columns * bitsPerPixel) / 8) };
    });
}
