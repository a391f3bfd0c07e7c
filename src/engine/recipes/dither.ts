// From luminance to pixel values, by the noisy-bit method (Allard and Faubert 2008).
import { MAX_PIXEL } from '../calibration/gamma.js';
import type { CalibratedScreen } from './screen.js';

const BINS = 2 ** 14;

/** Turns a canvas's light into pixel values. The same seed gives the same ones. */
export type Dither = (light: Float64Array, seed: number) => Uint8Array;

/** The cd/m² that each pixel value adds to the background. */
export function addedLightTable({ luminances, background }: CalibratedScreen): Float64Array {
  return Float64Array.from(luminances, (luminance) => luminance - background.luminance);
}

/** Each pixel takes one of the two values around its luminance, with the chance that makes its mean right. */
export function ditherFor(screen: CalibratedScreen): Dither {
  const gives = addedLightTable(screen);
  const least = screen.black - screen.background.luminance;
  const binsPerUnit = (BINS - 1) / (screen.white - screen.black);
  // For each narrow band of luminance, the last pixel value at or below it: a start for the search.
  const starts = new Uint8Array(BINS);
  for (let pixel = 1; pixel < MAX_PIXEL; pixel++)
    starts.fill(pixel, Math.ceil(((gives[pixel] ?? 0) - least) * binsPerUnit));
  const backgroundPixel = screen.background.pixel;

  return (light, seed) => {
    const pixels = new Uint8Array(light.length).fill(backgroundPixel);
    let state = seed | 0;
    for (let at = 0; at < light.length; at++) {
      const wanted = light[at] ?? 0;
      if (wanted === 0) continue;
      let below = starts[((wanted - least) * binsPerUnit) | 0] ?? 0;
      while (below < MAX_PIXEL - 1 && (gives[below + 1] ?? 0) <= wanted) below++;
      const low = gives[below] ?? 0;
      state = (state + 0x9e3779b9) | 0;
      const chance = (scramble(state) >>> 1) / 2 ** 31;
      pixels[at] = below + Number(chance * ((gives[below + 1] ?? 0) - low) < wanted - low);
    }
    return pixels;
  };
}

/** MurmurHash3's last step: each bit of the result depends on every bit given. */
function scramble(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** A 32-bit seed for one picture, so that it is the same whatever else is drawn, and in whatever order. */
export function seedFor(seed: number, path: string): number {
  let mixed = scramble(seed + 1);
  for (let at = 0; at < path.length; at++) mixed = scramble(mixed + path.charCodeAt(at));
  return mixed >>> 0;
}
