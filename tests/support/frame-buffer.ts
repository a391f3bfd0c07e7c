import { closeSync, openSync, readSync } from 'node:fs';

/**
 * Returns the RGB bytes of an area at the left edge of Xvfb's screen, from the file that its `-fbdir` keeps. That is an
 * XWD image: a header of big-endian words, a table of colours, and then rows of blue, green, red and a spare byte.
 */
export function readFrameBuffer(path, top, width, height) {
  const file = openSync(path, 'r');
  const header = Buffer.alloc(100);
  readSync(file, header, 0, header.length, 0);
  const [headerBytes, rowBytes, colours] = [0, 12, 19].map((word) => header.readUInt32BE(4 * word));
  const rows = Buffer.alloc(height * rowBytes);
  readSync(file, rows, 0, rows.length, headerBytes + 12 * colours + top * rowBytes);
  closeSync(file);
  const rgb = Buffer.alloc(3 * width * height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let channel = 2; channel >= 0; channel--) rgb[at++] = rows[y * rowBytes + 4 * x + channel];
    }
  }
  return rgb;
}
