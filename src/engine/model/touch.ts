// Which answer a touch gives, in a test with `answerBy: touch`.
import type { Prompt } from './script.js';
import type { Offset, Size } from './test.js';

/** A touch this many points from an alternative's picture still counts for it. It is about a fingertip's width. */
export const TOUCH_MARGIN = 44;

/**
 * Returns the button, counted from 1, of the alternative that is nearest to a touch, or null if none is within the margin.
 * Every alternative is taken to have pictures of this `size`, even if it is empty, so that its area gives nothing away.
 * All lengths are in device pixels.
 */
export function touchedButton(
  { targets }: Prompt,
  touch: Offset,
  size: Size,
  pixelRatio: number,
): number | null {
  const distances = targets.map(({ touchAt = 'anywhere' }) =>
    touchAt === 'anywhere' ? 0 : distanceFromPicture(touch, touchAt, size),
  );
  const least = Math.min(...distances);
  return least <= TOUCH_MARGIN * pixelRatio ? distances.indexOf(least) + 1 : null;
}

/** Returns the distance from a point to the nearest part of a picture, which is 0 if the point is on it. */
export function distanceFromPicture(point: Offset, at: Offset, { width, height }: Size): number {
  const beyond = (from: number, middle: number, length: number) =>
    Math.max(0, Math.abs(from - middle) - length / 2);
  return Math.hypot(beyond(point.x, at.x, width), beyond(point.y, at.y, height));
}
