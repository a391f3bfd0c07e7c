// What a few of a lab's own pictures tell of all of them: the background that they were made on, and whether they are opaque.
import { sortLevels } from '../../engine/order.js';
import { openImageSet } from './open-set.js';
import { openPicture } from './pictures/layers.js';

/** So many pictures are read, evenly spread over the levels. */
const MOST_PICTURES = 5;
/** Dithering may move a value by this much. */
const TOLERANCE = 1;

/** Red, green and blue, each from 0 to 255. */
export type Rgb = readonly number[];

export interface EdgeColour {
  rgb: Rgb;
  /** Every picture is of that colour all over, so it may be the stimulus itself and no background. */
  isFlat: boolean;
}

/** Tells whether two colours are the same but for dithering. */
export function areAlike(a: Rgb, b: Rgb): boolean {
  return a.every((value, channel) => Math.abs(value - (b[channel] ?? 0)) <= TOLERANCE);
}

/**
 * Returns the colour at every corner of a set's pictures, at one level or at all, or null if they have no one colour.
 * Transparent corners take the colour of the screen's `background`.
 */
export async function edgeColourOf(
  path: string,
  level: string | undefined,
  background: string,
): Promise<EdgeColour | null> {
  const corners: Rgb[] = [];
  let isFlat = true;
  for await (const { width, height, image } of samplePictures(path, level)) {
    const { data, info } = await image.flatten({ background }).raw().toBuffer({ resolveWithObject: true });
    const colourAt = (pixel: number) => [...data.subarray(pixel * info.channels, pixel * info.channels + 3)];
    corners.push(...[0, width - 1, (height - 1) * width, height * width - 1].map(colourAt));
    isFlat &&= data.every((value, at) => value === data[at % info.channels]);
  }
  const [rgb] = corners;
  return rgb && corners.every((corner) => areAlike(corner, rgb)) ? { rgb, isFlat } : null;
}

/** Tells whether a set's pictures have no transparent pixel. */
export async function isOpaque(path: string): Promise<boolean> {
  for await (const { image } of samplePictures(path)) if (!(await image.stats()).isOpaque) return false;
  return true;
}

/** Opens a few of a set's stills, or the middle frames of a few of its movies. */
async function* samplePictures(path: string, level?: string) {
  const set = await openImageSet(path);
  const { levels } = set.catalogue;
  const stimuli = (level === undefined ? sortLevels(levels.keys()) : [level]).flatMap((name) => [
    ...(levels.get(name)?.values() ?? []),
  ]);
  const spread = Array.from({ length: MOST_PICTURES }, (_, step) =>
    Math.round((step * (stimuli.length - 1)) / (MOST_PICTURES - 1)),
  );
  for (const frames of [...new Set(spread)].map((index) => stimuli[index] ?? [])) {
    const file = frames[Math.floor(frames.length / 2)];
    if (file) yield await openPicture(set, file.path);
  }
}
