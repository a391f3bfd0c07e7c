import { InvalidArgumentError } from 'commander';
import { screenSize } from '../engine/keys/values.js';
import { LIMITS } from '../engine/limits.js';
import { isDrawable, SMALLEST_SIDE } from '../engine/model/layout.js';
import type { Size } from '../engine/model/test.js';

/** Parses the value of `--screen`, such as `2048x1536`, and throws unless an image of that size can be drawn. */
export function parseScreen(typed: string): Size {
  const size = screenSize.safeParse(typed).data;
  if (size && isDrawable(size)) return size;
  throw new InvalidArgumentError(
    `Give device pixels such as 2048x1536, from ${SMALLEST_SIDE} to ${LIMITS.imageSide} a side.`,
  );
}
