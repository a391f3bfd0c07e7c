// Parameters that are out of range, put in words: which levels fail, and what would work.
import { errorAt } from '../problem.js';
import type { AtKey, Problem } from '../problem.js';
import type { Scale } from '../scale.js';
import { followsLevel } from './stimulus-specs.js';
import type { ParameterSpec } from './stimulus-specs.js';
import type { ParameterLimit, ParameterValues } from './pattern.js';
import type { Amount } from './quantities.js';
import type { CalibratedScreen } from './screen.js';

/** A limit that is broken, with the range that all of the parameter's limits leave. */
export interface OutOfRangeValue {
  name: string;
  reason: string;
  value: number;
  min: number;
  max: number;
}

/** A value that is typed as the end of a range is in it, whatever rounding has done. */
const SLACK = 1e-9;

export function firstOutOfRange(
  limits: readonly ParameterLimit[],
  values: ParameterValues,
): OutOfRangeValue | null {
  for (const { name, min, max, reasons } of limits) {
    const value = values[name] ?? NaN;
    if (value >= min - SLACK && value <= max + SLACK) continue;
    const own = limits.filter((limit) => limit.name === name);
    return {
      name,
      value,
      reason: value > max ? (reasons[1] ?? reasons[0]) : reasons[0],
      min: Math.max(...own.map((limit) => limit.min)),
      max: Math.min(...own.map((limit) => limit.max)),
    };
  }
  return null;
}

export interface OutOfRangeParameter {
  given: ParameterSpec;
  unit: Amount['unit'];
  /** At the first level that fails. */
  outOfRange: OutOfRangeValue;
  levels: Set<number>;
}

export function outOfRangeProblem(
  failing: OutOfRangeParameter,
  levels: { all: number[]; sound: number[] },
  screen: CalibratedScreen,
  scale?: Scale,
): Problem<AtKey> {
  const { given, unit, outOfRange } = failing;
  const { name, quantity, keys, byDefault } = given;
  const inPercent =
    followsLevel(given) && unit === '' && quantity.fromScale(100, scale?.unit ?? '')?.amount === 1;
  const show = (resolved: number, round: (digits: number) => number) => {
    const amount = quantity.restore(resolved, unit, screen);
    if (unit === 'deg' && amount !== 0 && Math.abs(amount) < 0.04)
      return `${rounded(60 * amount, round)}arcmin`;
    return inPercent ? `${rounded(100 * amount, round)}%` : `${rounded(amount, round)}${unit}`;
  };
  const bare = quantity.unit ? ` ${quantity.unit.name}` : '';
  const value =
    byDefault === null ? `${show(outOfRange.value, Math.round)}${bare}` : `${byDefault} by default`;
  const byLevel = failing.levels.size > 0 && (followsLevel(given) || failing.levels.size < levels.all.length);
  const where = byLevel ? ` at ${levelsText([...failing.levels], levels.all)}` : '';
  const [least, most] = [show(outOfRange.min, Math.ceil), show(outOfRange.max, Math.floor)];
  const range =
    outOfRange.min > outOfRange.max
      ? 'No value would do, with the other parameters as they are.'
      : `It can be ${outOfRange.max === Infinity ? `${least}${bare} or more` : `from ${least} to ${most}${bare}`}.`;
  const sound = levels.sound.length > 0 ? ` Only ${levelsText(levels.sound, levels.all)} can be drawn.` : '';
  return errorAt(
    'out-of-range',
    keys,
    followsLevel(given)
      ? `${name} ${outOfRange.reason}${where}`
      : `${name} is ${value}, which ${outOfRange.reason}${where}`,
    range + (byLevel ? sound : ''),
  );
}

/** To four figures. The ends of a range round inward, so that they can be typed. */
function rounded(amount: number, round: (digits: number) => number): number {
  if (amount === 0 || !Number.isFinite(amount)) return amount;
  const size = 10 ** (Math.floor(Math.log10(Math.abs(amount))) - 3);
  return Number((round(Number((amount / size).toPrecision(12))) * size).toPrecision(4));
}

/** "level 3", "levels 0, 1, 2", "levels 0 to 30". */
export function levelsText(some: readonly number[], all: readonly number[]): string {
  const among = new Set(some);
  const runs: number[][] = [[]];
  for (const level of all) {
    if (among.has(level)) runs.at(-1)?.push(level);
    else if (runs.at(-1)?.length !== 0) runs.push([]);
  }
  const parts = runs.flatMap((run) =>
    run.length > 5 ? `${run[0] ?? ''} to ${run.at(-1) ?? ''}` : run.map(String),
  );
  return `${among.size === 1 ? 'level' : 'levels'} ${parts.slice(0, 20).join(', ')}${parts.length > 20 ? '…' : ''}`;
}
