// Levels for people to read, in the unit of their test's scale. An estimate goes through `shownThreshold` instead.
import { valueAt, valueInterval } from '../scale.js';
import type { Scale } from '../scale.js';
import { figure } from '../statistics.js';

/** Formats a level as a value on its scale, such as `0.3 logMAR`. With no scale, it gives the level itself. */
export function valueText(level: number, scale: Scale | null): string {
  return scale ? `${figure(valueAt(scale, level))} ${scale.unit}` : figure(level);
}

/** Formats an interval that is given in levels as values on the scale, without the unit: `0.2 to 0.4`. */
export function intervalText(ends: readonly [number, number], scale: Scale | null): string {
  return valueInterval(scale ?? undefined, ends)
    .map(figure)
    .join(' to ');
}
