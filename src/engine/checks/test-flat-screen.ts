// A flat screen is farther from the eye away from its centre, and is seen at a slant there. At an angle e from the centre,
// a picture looks cos(e)² as long toward the centre and cos(e) as wide, so it has cos(e)³ of its area.
import { DEFAULT_PPI, degreesOf } from '../geometry.js';
import { alternativesOf } from '../model/companions.js';
import type { Test } from '../model/test.js';
import { warningAt } from '../problem.js';
import type { AtKey, Problem } from '../problem.js';
import { percent } from '../statistics.js';

const MOST_AREA_LOST = 0.1;

/** Returns a warning if a test's farthest stimulus looks over a tenth smaller than it would at the centre. */
export function checkFlatScreen(test: Test): Problem<AtKey>[] {
  const { distanceCm, ppi = DEFAULT_PPI, conditions } = test;
  if (distanceCm === undefined) return [];
  const farthest = (conditions ?? [null])
    .flatMap((condition, index) =>
      alternativesOf(test, condition).map(({ at }, alternative) => ({
        degrees: degreesOf(Math.hypot(at.x, at.y), { distanceCm, ppi }),
        name: condition?.at ? `"${condition.name}"` : `alternative ${alternative + 1}`,
        keys: condition?.at ? ['conditions', index, 'at'] : ['alternatives', alternative, 'at'],
      })),
    )
    .reduce((worst, place) => (place.degrees > worst.degrees ? place : worst));
  const lost = 1 - Math.cos((farthest.degrees * Math.PI) / 180) ** 3;
  if (lost <= MOST_AREA_LOST) return [];
  const message = `shows ${farthest.name} ${farthest.degrees.toFixed(1)}° from the centre, where a flat screen takes ${percent(lost)} off its area`;
  const hint =
    "Thresholds there may be worse than on a perimeter's bowl, at any distance. Compare a place across visits or people, and not with a perimeter's norms.";
  return [warningAt('flat-screen', farthest.keys, message, hint)];
}
