// The manual's calibration "blank": a screen of one pixel value, with that value written in each corner.
import sharp from 'sharp';
import type { Size } from '../../../engine/model/test.js';

const CHANNELS = { grey: [1, 1, 1], red: [1, 0, 0], green: [0, 1, 0], blue: [0, 0, 1] } as const;
export type Channel = keyof typeof CHANNELS;

/** The digits 0 to 9, three cells wide. Drawing them here needs no font, and gives the same set on every machine. */
const DIGITS = [
  '### .#. ### ### #.# ### ### ### ### ###',
  '#.# ##. ..# ..# #.# #.. #.. ..# #.# #.#',
  '#.# .#. ### ### ### ### ### ..# ### ###',
  '#.# .#. #.. ..# ..# ..# #.# ..# #.# ..#',
  '### ### ### ### ..# ### ### ..# ### ###',
];

/** Returns a PNG that is filled with one pixel value in a channel, with that value written in each corner. */
export function drawBlank({ width, height }: Size, value: number, channel: Channel): Promise<Buffer> {
  const pixels = Buffer.alloc(3 * width * height, Buffer.from(CHANNELS[channel].map((on) => on * value)));
  const ink = value >= 128 && (channel === 'grey' || channel === 'green') ? 0 : 255;
  const label = DIGITS.map((row) =>
    Array.from(String(value), (digit) => row.split(' ')[Number(digit)]).join('.'),
  );
  const cell = Math.max(1, Math.round(Math.min(width, height) / 200));
  // Far enough in to clear the exit button, and far from the middle, where the photometer looks.
  const marginX = 10 * cell;
  const marginY = 4 * cell;
  for (const left of [marginX, width - marginX - cell * (label[0]?.length ?? 0)]) {
    for (const top of [marginY, height - marginY - cell * label.length]) {
      for (let y = 0; y < cell * label.length; y++) {
        for (const { index } of label[Math.floor(y / cell)]?.matchAll(/#/g) ?? []) {
          const start = 3 * ((top + y) * width + left + index * cell);
          pixels.fill(ink, start, start + 3 * cell);
        }
      }
    }
  }
  return sharp(pixels, { raw: { width, height, channels: 3 } })
    .png()
    .toBuffer();
}
