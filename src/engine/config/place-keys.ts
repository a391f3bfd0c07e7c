// A place on the screen, as a condition, an alternative or an extra gives it.
import { pixelsOf } from '../geometry.js';
import type { Extent } from '../geometry.js';
import { list } from '../keys/shapes.js';
import { extent } from '../keys/units.js';
import type { Refuse } from '../keys/values.js';
import type { Offset } from '../model/test.js';

export const place = list(extent).refine(
  (given) => given.length === 2,
  'must be two distances, right and up, such as [0, 1deg]',
);

/** What a test says of how its screen is seen. */
export interface TestViewing {
  distanceCm: number | undefined;
  ppi: number;
}

/** Refuses the first of these places that has an angle, if the test has no distance. `refuseAt` takes its index. */
export function refuseAnglesWithoutDistance(
  places: readonly (readonly Extent[] | undefined)[],
  { distanceCm }: TestViewing,
  refuseAt: (index: number) => Refuse,
): void {
  const angled = places.findIndex((at) => at?.some(({ unit, amount }) => unit === 'deg' && amount !== 0));
  if (angled < 0 || distanceCm !== undefined) return;
  const hint = 'Add one to the test, such as "distance: 50cm", or to display in study.yaml.';
  refuseAt(angled)('no-distance', 'is an angle, but the test has no distance', hint);
}

/** Returns a place in whole device pixels. Halves round away from the centre, so that opposite places mirror each other. */
export function offsetOf([x, y]: readonly Extent[], { distanceCm = NaN, ppi }: TestViewing): Offset {
  const whole = (length: Extent | undefined) =>
    length?.amount
      ? Math.sign(length.amount) * Math.round(Math.abs(pixelsOf(length, { distanceCm, ppi }))) + 0
      : 0;
  return { x: whole(x), y: whole(y) };
}
