// Thresholds for people to read, in the unit of their test's scale.
import type { RangeEnd } from '../procedures/procedure.js';
import { towardEasier, valueAt, valueInterval } from '../scale.js';
import type { Harder, Scale } from '../scale.js';
import { figure } from '../statistics.js';

export interface TestScale {
  scale: Scale | null;
  harder: Harder;
}

/** `0.3 logMAR`, or with no scale the level. */
export function valueText(level: number, scale: Scale | null): string {
  return scale ? `${figure(valueAt(scale, level))} ${scale.unit}` : figure(level);
}

/** With the level too, where that is another number. */
export function valueAndLevelText(level: number, scale: Scale | null): string {
  const same = !scale || figure(valueAt(scale, level)) === figure(level);
  return `${valueText(level, scale)}${same ? '' : `, level ${figure(level)}`}`;
}

/** Of an interval in levels. */
export function intervalText(ends: readonly [number, number], scale: Scale | null): string {
  return valueInterval(scale ?? undefined, ends)
    .map(figure)
    .join(' to ');
}

/** The side of a bound's value on which the threshold lies. */
export function boundSign(bound: RangeEnd | null | undefined, { scale, harder }: TestScale): '<' | '>' | '' {
  if (!bound) return '';
  const beyond = (bound === 'ceiling' ? 1 : -1) * towardEasier(harder);
  return valueAt(scale ?? undefined, beyond) > valueAt(scale ?? undefined, 0) ? '>' : '<';
}

/** In a few characters: `0.3 logMAR`, `<0 dB`. */
export function thresholdText(
  { threshold, bound }: { threshold: number | null; bound?: RangeEnd | null },
  test: TestScale,
): string | null {
  return threshold === null ? null : `${boundSign(bound, test)}${valueText(threshold, test.scale)}`;
}
