import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { randomFrom } from '../../src/engine/run/random.js';

const SIDE = 512;
export const FRAMES = 8;

/** Ten stills and four movies of 512x512 noise. The red of the middle pixel numbers each picture for the observer. */
export async function drawStimuli(folder) {
  const random = randomFrom(1);
  const draw = async (path, number) => {
    const pixels = Buffer.alloc(SIDE * SIDE * 3);
    for (let at = 0; at < pixels.length; at += 3) pixels.fill(random.draw() >> 23, at, at + 3);
    pixels[(SIDE * (SIDE / 2) + SIDE / 2) * 3] = number;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(
      join(folder, path),
      await sharp(pixels, { raw: { width: SIDE, height: SIDE, channels: 3 } })
        .png()
        .toBuffer(),
    );
    return path;
  };
  const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);
  return {
    stills: await Promise.all(numbers(10).map((n) => draw(`still/1_${n}.png`, 100 + n))),
    movies: await Promise.all(
      numbers(4).map((n) =>
        Promise.all(numbers(FRAMES).map((frame) => draw(`movie/1_${n}/${frame}.png`, frame))),
      ),
    ),
  };
}
