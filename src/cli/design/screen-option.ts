import { InvalidArgumentError } from 'commander';
import type { Size } from '../../engine/config/types.js';
import { screenSize } from '../../engine/config/values.js';
import { LIMITS } from '../../engine/limits.js';

/** The 9.7-inch Retina iPad, in device pixels. */
export const DEFAULT_SCREEN: Size = { width: 2048, height: 1536 };
const SMALLEST_SIDE = 100;

export function isDrawable({ width, height }: Size): boolean {
  return Math.min(width, height) >= SMALLEST_SIDE && Math.max(width, height) <= LIMITS.imageSide;
}

/** The parser for `--screen`. */
export function parseScreen(typed: string): Size {
  const size = screenSize.safeParse(typed).data;
  if (size && isDrawable(size)) return size;
  throw new InvalidArgumentError(
    `Give device pixels such as 2048x1536, from ${SMALLEST_SIDE} to ${LIMITS.imageSide} a side.`,
  );
}
