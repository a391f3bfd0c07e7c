import sharp from 'sharp';

const SIDE = 512;
const TEAL = [20, 80, 92];

/** Returns the Home Screen icon as a PNG: a Gabor patch on the player's teal. */
export function drawIcon(): Promise<Buffer> {
  const pixels = Buffer.alloc(SIDE * SIDE * 3);
  for (let i = 0; i < SIDE * SIDE; i++) {
    const x = (i % SIDE) / SIDE - 0.5;
    const y = Math.floor(i / SIDE) / SIDE - 0.5;
    const contrast = Math.cos((x * 0.87 + y * 0.5) * 28) * Math.exp(-(x * x + y * y) / 0.065);
    TEAL.forEach(
      (mean, channel) => (pixels[i * 3 + channel] = mean + contrast * (contrast > 0 ? 255 - mean : mean)),
    );
  }
  return sharp(pixels, { raw: { width: SIDE, height: SIDE, channels: 3 } })
    .png({ compressionLevel: 9 })
    .toBuffer();
}
