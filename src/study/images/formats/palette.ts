// A pixel that names a colour past the end of its palette breaks no checksum, and browsers draw it black.
import { BadFileError } from '../sources/source.js';
import type { Png } from './png.js';

/** The rows of an image, or of one pass of an interlaced one. `rowBytes` counts the filter byte. */
export interface ScanlinePass {
  columns: number;
  rows: number;
  rowBytes: number;
}

const NONE = 0;
const SUB = 1;
const UP = 2;
const AVERAGE = 3;

/** Tells whether a pixel has bits enough to name a colour that the palette lacks. */
export function hasShortPalette(png: Png): png is Png & { colors: number } {
  return png.colors !== null && png.colors < 2 ** png.bitDepth;
}

/** Throws a BadFileError if a pixel is past the palette. `scanlines` must be whole, and are unfiltered in place. */
export function checkPaletteIndices(
  { bitDepth, colors }: Png & { colors: number },
  passes: readonly ScanlinePass[],
  scanlines: Uint8Array,
): void {
  const highestIn = Uint8Array.from({ length: 256 }, (_, byte) => highestIndex(byte, bitDepth));
  let at = 0;
  let highest = 0;
  for (const { columns, rows, rowBytes } of passes) {
    const spareBits = 8 * (rowBytes - 1) - columns * bitDepth;
    let above: Uint8Array = new Uint8Array(rowBytes - 1);
    for (const end = at + rows * rowBytes; at < end; at += rowBytes) {
      const row = scanlines.subarray(at + 1, at + rowBytes);
      unfilter(scanlines[at] ?? NONE, row, above);
      for (let x = 0; x < row.length - 1; x++) highest = Math.max(highest, highestIn[row[x] ?? 0] ?? 0);
      highest = Math.max(highest, highestIn[(row.at(-1) ?? 0) >> spareBits] ?? 0);
      above = row;
    }
  }
  if (highest >= colors)
    throw new BadFileError('damaged', `a pixel has index ${highest}, but its palette ends at ${colors - 1}`);
}

function highestIndex(byte: number, bitDepth: number): number {
  return byte === 0 ? 0 : Math.max(byte % 2 ** bitDepth, highestIndex(byte >> bitDepth, bitDepth));
}

/** Undoes a row's filter in place, by section 9 of the PNG specification, for pixels of at most one byte. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array): void {
  if (filter === NONE) return;
  for (let x = 0, left = 0, corner = 0; x < row.length; x++) {
    const up = above[x] ?? 0;
    left = row[x] = ((row[x] ?? 0) + predict(filter, left, up, corner)) & 0xff;
    corner = up;
  }
}

function predict(filter: number, left: number, up: number, corner: number): number {
  if (filter === SUB) return left;
  if (filter === UP) return up;
  if (filter === AVERAGE) return (left + up) >> 1;
  // The Paeth filter predicts whichever neighbour is nearest to left + up - corner.
  const toLeft = Math.abs(up - corner);
  const toUp = Math.abs(left - corner);
  const toCorner = Math.abs(left + up - 2 * corner);
  if (toLeft <= toUp && toLeft <= toCorner) return left;
  return toUp <= toCorner ? up : corner;
}
