// Thresholds for people to read, in the unit of their test's scale.
import type { RangeEnd } from '../procedures/procedure.js';
import { towardEasier, valueAt, valueInterval } from '../scale.js';
import type { Harder, Scale } from '../scale.js';
import { figure } from '../statistics.js';

export interface TestScale {
  scale: Scale | null;
  harder: Harder;
}

/** Formats a level as a value on its scale, such as `0.3 logMAR`. With no scale, it gives the level itself. */
export function valueText(level: number, scale: Scale | null): string {
  return scale ? `${figure(valueAt(scale, level))} ${scale.unit}` : figure(level);
}

/** Formats a level as `valueText` does, and adds the level itself where that is a different number. */
export function valueAndLevelText(level: number, scale: Scale | null): string {
  const same = !scale || figure(valueAt(scale, level)) === figure(level);
  return `${valueText(level, scale)}${same ? '' : `, level ${figure(level)}`}`;
}

/** Formats an interval that is given in levels as values on the scale, without the unit: `0.2 to 0.4`. */
export function intervalText(ends: readonly [number, number], scale: Scale | null): string {
  return valueInterval(scale ?? undefined, ends)
    .map(figure)
    .join(' to ');
}

/** Returns `<` or `>` for the side of a bound's value on which the threshold lies, or nothing if there is no bound. */
export function boundSign(bound: RangeEnd | null | undefined, { scale, harder }: TestScale): '<' | '>' | '' {
  if (!bound) return '';
  const beyond = (bound === 'ceiling' ? 1 : -1) * towardEasier(harder);
  return valueAt(scale ?? undefined, beyond) > valueAt(scale ?? undefined, 0) ? '>' : '<';
}

/** Formats a threshold in a few characters, such as `0.3 logMAR` or `<0 dB`. It is null if there is no threshold. */
export function thresholdText(
  { threshold, bound }: { threshold: number | null; bound?: RangeEnd | null },
  test: TestScale,
): string | null {
  return threshold === null ? null : `${boundSign(bound, test)}${valueText(threshold, test.scale)}`;
}
