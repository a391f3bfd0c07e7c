// Reads a factor of a test's conditions as numbers, if it can be the axis of a chart.
import { numberInFactor } from '../model/factors.js';
import { nameKey } from '../names.js';
import { factorUnit } from './condition-factors.js';
import type { ConditionFactors } from './condition-factors.js';

export interface NumericFactor {
  name: string;
  unit: string | null;
  /** Each condition's value, in the order of the conditions. */
  values: number[];
}

/**
 * Returns a factor's values as numbers, or null unless every condition has a number for it, all in one unit or all in
 * none. A bare 0 goes with any unit, as in `0, 5deg, 10deg`.
 */
export function numericFactor(conditions: readonly ConditionFactors[], name: string): NumericFactor | null {
  const values: number[] = [];
  const units = new Set<string | null>();
  for (const condition of conditions) {
    const { value, unit: typedUnit } = numberInFactor(condition.factors, name);
    if (!Number.isFinite(value)) return null;
    const unit = typedUnit ?? factorUnit(condition, name);
    if (unit !== null || value !== 0) units.add(unit);
    values.push(value);
  }
  const [unit = null] = units;
  return units.size > 1 ? null : { name, unit, values };
}

/** Returns the names of all the factors that these conditions have, each as it is first spelt. */
export function factorNamesOf(conditions: readonly ConditionFactors[]): string[] {
  const names = new Map<string, string>();
  for (const name of conditions.flatMap(({ factors }) => Object.keys(factors))) {
    if (!names.has(nameKey(name))) names.set(nameKey(name), name);
  }
  return [...names.values()];
}
