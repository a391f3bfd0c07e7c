// The kinds of number that a pattern takes: how each is written, and how it becomes pixels or cd/m².
import type * as z from 'zod';
import { CM_PER_INCH, degreesOf, pixelsOf } from '../geometry.js';
import type { Extent } from '../geometry.js';
import { decimal, extent, share } from '../keys/units.js';
import { wholeNumber } from '../keys/values.js';
import type { CalibratedScreen } from './screen.js';

/** A number as it was written: a length has its unit, and any other has ''. */
export interface Amount {
  amount: number;
  unit: Extent['unit'] | '';
}

export interface Quantity {
  schema: z.ZodType<number | Extent, string>;
  /** The unit of a bare number, which may also be typed after it. */
  unit?: { name: string; spelling: RegExp };
  /** Words that stand for a number. */
  words?: Record<string, (screen: CalibratedScreen) => number>;
  /** Returns the amount that a scale's value stands for, or null if the scale's unit won't do. */
  fromScale: (value: number, unit: string) => Amount | null;
  /** Converts an amount to the number that patterns work with. */
  resolve: (given: Amount, screen: CalibratedScreen) => number;
  /** Converts such a number back to the unit that was written. */
  restore: (resolved: number, unit: Amount['unit'], screen: CalibratedScreen) => number;
  /** True if even a bare number is tied to visual angle. */
  angular?: true;
}

const plain = {
  fromScale: (value: number, unit: string): Amount => ({
    amount: /%|per ?cent/i.test(unit) ? value / 100 : value,
    unit: '',
  }),
  resolve: ({ amount }: Amount) => amount,
  restore: (resolved: number) => resolved,
};

const EXTREMES = {
  black: ({ black }: CalibratedScreen) => black,
  white: ({ white }: CalibratedScreen) => white,
};

export const whole: Quantity = { ...plain, schema: wholeNumber(0, 1_000_000) };

export const proportion: Quantity = { ...plain, schema: share(1) };

/** A luminance in cd/m² above the background. */
export const increment: Quantity = {
  ...plain,
  schema: decimal(-100_000, 100_000),
  unit: { name: 'cd/m²', spelling: /(cd\/?m\^?[2²]|nits?)$/i },
};

export const luminance: Quantity = { ...increment, words: EXTREMES };

/** The difference in luminance from the background, as a share of the background. */
export const weberContrast: Quantity = {
  ...plain,
  schema: decimal(-1, 100_000),
  words: {
    black: ({ black, background }) => black / background.luminance - 1,
    white: ({ white, background }) => white / background.luminance - 1,
  },
};

/** Returns the quantity of an angle in degrees, which may also be written as one of these words. */
export function angle(words: Record<string, number> = {}): Quantity {
  return {
    ...plain,
    schema: decimal(-360, 360),
    unit: { name: 'deg', spelling: /(degs?|degrees?|°)$/i },
    words: Object.fromEntries(Object.entries(words).map(([word, degrees]) => [word, () => degrees])),
  };
}

/** A direction, in degrees clockwise from up. */
export const bearing = angle({ up: 0, right: 90, down: 180, left: 270 });

/** Converts an angle from degrees to radians. */
export function radians(degrees: number): number {
  return (degrees * Math.PI) / 180;
}

const pixelsPerDegree = (screen: CalibratedScreen) => pixelsOf({ amount: 1, unit: 'deg' }, screen);

/** A spatial frequency. A recipe gives it in cycles a degree, and a pattern gets it in cycles a pixel. */
export const frequency: Quantity = {
  ...plain,
  schema: decimal(0, 1000),
  unit: { name: 'cycles a degree', spelling: /(cpd|c(ycles)?\/deg(ree)?)$/i },
  resolve: ({ amount }, screen) => amount / pixelsPerDegree(screen),
  restore: (resolved, _, screen) => resolved * pixelsPerDegree(screen),
  angular: true,
};

/**
 * Returns the quantity of a length, which a pattern gets in device pixels. A visual angle is split into `parts` equal
 * parts, each of which starts at the line of sight.
 */
function length(parts: 1 | 2): Quantity {
  return {
    schema: extent,
    fromScale: (value, unit) => {
      if (/^logMAR$/i.test(unit)) return { amount: 10 ** value / 60, unit: 'deg' };
      const one = extent.safeParse(`1${unit}`).data;
      return one ? { amount: value * one.amount, unit: one.unit } : null;
    },
    resolve: ({ amount, unit }, screen) =>
      unit === 'deg' && Math.abs(amount / parts) >= 90
        ? amount * Infinity
        : parts * pixelsOf({ amount: amount / parts, unit: unit || 'px' }, screen),
    restore: (pixels, unit, screen) => {
      if (unit === 'deg') return parts * degreesOf(pixels / parts, screen);
      return unit === 'cm' ? (pixels / screen.ppi) * CM_PER_INCH : pixels;
    },
  };
}

/** A length measured from the centre. An angle gives `distance * tan(angle)`. */
export const offset = length(1);

/** A length measured across the centre. An angle gives `2 * distance * tan(angle / 2)`. */
export const width = length(2);
