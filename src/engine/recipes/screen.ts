// What a pattern is drawn on: a display with its defaults filled in, and the background.
import type { Luminances } from '../calibration/lookup.js';
import type { Size } from '../model/test.js';
import type { Viewing } from '../geometry.js';

/** With no distance given, `distanceCm` is NaN, and a recipe that needs it is refused. */
export interface CalibratedScreen extends Size, Viewing {
  /** Never falling. */
  luminances: Luminances;
  /** The least and the most that it gives, in cd/m². */
  black: number;
  white: number;
  background: Background;
}

/** A pixel value, and the luminance that it gives. */
export interface Background {
  pixel: number;
  luminance: number;
}

/** As a test's `background` is written. */
export function hexColorOf({ pixel }: Background): string {
  return `#${pixel.toString(16).padStart(2, '0').repeat(3)}`;
}
