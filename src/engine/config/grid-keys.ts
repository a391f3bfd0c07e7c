// The named grids of perimetry, which a test may give in place of a list of conditions.
import type * as z from 'zod';
import { pixelsOf } from '../geometry.js';
import { mapping } from '../keys/shapes.js';
import { oneOf, refuser, value } from '../keys/values.js';
import { factorValue } from '../model/factors.js';
import type { Condition, Factors } from '../model/test.js';
import { offsetOf } from './place-keys.js';
import type { TestViewing } from './place-keys.js';

type Eye = 'left' | 'right';

interface GridPattern {
  /** Places lie on a square lattice, this many degrees apart, and as far from the axes as they can be. */
  spacing: number;
  /** These take a right eye's place, in degrees right of and above fixation. */
  has: (x: number, y: number) => boolean;
  isBlindSpot: (x: number, y: number) => boolean;
}

const GRIDS = {
  '10-2': { spacing: 2, has: (x, y) => x ** 2 + y ** 2 <= 82, isBlindSpot: () => false },
  '24-2': {
    spacing: 6,
    has: (x, y) => Math.hypot(x, y) <= 24 || (x === -27 && Math.abs(y) === 3),
    isBlindSpot: (x, y) => x === 15 && Math.abs(y) === 3,
  },
} satisfies Record<string, GridPattern>;

/** Both grids lie within this many rows and columns. */
const LATTICE_SIDE = 10;

export const namedGrid = mapping({
  grid: oneOf('10-2', '24-2').describe('The 68 places of the `10-2`, or the 54 of the `24-2`.'),
  eye: value(
    { type: 'string' },
    (typed, refuse) => eyeIn(typed) ?? refuse('bad-choice', `is "${typed}"`, 'Write right or left.'),
  )
    .optional()
    .describe(
      "A `left` eye's grid is the mirror image of a `right` eye's. If absent, the test's factor `eye`.",
    ),
});

export type NamedGrid = z.output<typeof namedGrid>;

/** Returns the eye that some text names, as clinics write it, or undefined if it names neither. */
function eyeIn(typed = ''): Eye | undefined {
  if (/^(r|re|od|right([ _-]?eye)?)$/i.test(typed)) return 'right';
  return /^(l|le|os|left([ _-]?eye)?)$/i.test(typed) ? 'left' : undefined;
}

/** Tells whether a grid differs between the eyes, and neither it nor the test's factors say which eye it is for. */
export function lacksEye(
  { grid, eye }: Partial<Record<keyof NamedGrid, unknown>>,
  factors: Factors,
): boolean {
  return namedGrid.safeParse({ grid }).data?.grid === '24-2' && !eye && !factorValue(factors, 'eye');
}

/**
 * Returns a grid's conditions, row by row from the top left. As on a perimeter, each is `hypot(x, y)` degrees from
 * fixation, along its meridian. The `factors` include the participant's.
 */
export function gridConditions(
  given: NamedGrid,
  { distanceCm, ppi, factors }: TestViewing & { factors: Factors },
  context: z.RefinementCtx,
): Condition[] {
  if (distanceCm === undefined) {
    const hint = 'Add one to the test, such as "distance: 33cm", or to display in study.yaml.';
    refuser(context, 'conditions', 'grid')(
      'no-distance',
      'is in degrees, but the test has no distance',
      hint,
    );
  }
  const viewing = { distanceCm: distanceCm ?? 1, ppi };
  const { spacing, has, isBlindSpot }: GridPattern = GRIDS[given.grid];
  const mirror = eyeOf(given, factors, context) === 'left' ? -1 : 1;
  const offsets = Array.from(
    { length: LATTICE_SIDE },
    (_, index) => spacing * (index - (LATTICE_SIDE - 1) / 2),
  );
  return offsets.toReversed().flatMap((y) =>
    offsets
      .filter((x) => has(mirror * x, y))
      .map((x): Condition => {
        const eccentricity = Math.hypot(x, y);
        const radius = pixelsOf({ amount: eccentricity, unit: 'deg' }, viewing);
        const pixels = [x, y].map((side) => ({
          amount: (radius * side) / eccentricity,
          unit: 'px' as const,
        }));
        return {
          name: `(${x}, ${y})`,
          at: offsetOf(pixels, viewing),
          degrees: [x, y],
          ...(isBlindSpot(mirror * x, y) && { blindSpot: true }),
        };
      }),
  );
}

/** Returns the eye that a grid is for, and refuses a factor that says otherwise, or that leaves it in doubt. */
function eyeOf({ grid, eye }: NamedGrid, factors: Factors, context: z.RefinementCtx): Eye | undefined {
  const factor = factorValue(factors, 'eye');
  const named = eyeIn(factor);
  if (eye && named && eye !== named) {
    const hint = 'Remove eye from the grid, which then follows the factor, or correct the factor.';
    refuser(context, 'conditions', 'eye')(
      'grid-eye',
      `is ${eye}, but the factor "eye" is ${factor ?? ''}`,
      hint,
    );
  } else if (factor && !named && !eye && grid === '24-2') {
    const message = `is 24-2, which differs between the eyes, but the factor "eye" is "${factor}"`;
    refuser(context, 'conditions', 'grid')(
      'grid-eye',
      message,
      'Add "eye: left" or "eye: right" beside grid.',
    );
  }
  return eye ?? named;
}
