// Writes a plan's pictures as PNG files, and decodes each again to measure it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Ratio } from '../../../engine/recipes/pattern.js';
import type { Painter, DrawnPicture } from '../../../engine/recipes/pictures.js';
import type { PlannedStimulus } from '../../../engine/recipes/plan.js';
import { decodeGrey, encodeGrey } from './grey-png.js';

/** One file of a level. */
export interface WrittenPicture {
  level: number;
  path: string;
  bytes: number;
  measured: Ratio;
}

/** Writes a picture as a PNG at its path under the folder, and returns the file's bytes. */
export function writePicture(folder: string, picture: DrawnPicture): Buffer {
  const png = encodeGrey(picture);
  mkdirSync(dirname(join(folder, picture.path)), { recursive: true });
  writeFileSync(join(folder, picture.path), png);
  return png;
}

/** Paints and writes every frame of these stimuli, and returns each file's size and what was measured in it. */
export function writeStimuli(
  folder: string,
  painter: Painter,
  stimuli: readonly PlannedStimulus[],
): WrittenPicture[] {
  const written: WrittenPicture[] = [];
  for (const stimulus of stimuli) {
    for (const picture of painter.stimulus(stimulus)) {
      const png = writePicture(folder, picture);
      written.push({
        level: stimulus.level,
        path: picture.path,
        bytes: png.length,
        measured: picture.measure(decodeGrey(png)),
      });
    }
  }
  return written;
}
