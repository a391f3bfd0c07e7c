// Reads the contrast of a test's levels, and the spatial frequency of its conditions.
import { factorValue, numberInFactor } from '../../model/factors.js';
import { knownUnit } from '../../model/known-units.js';
import type { ContrastSteps } from '../../model/procedure-settings.js';
import type { Condition } from '../../model/test.js';
import type { Scale } from '../../scale.js';

/** Returns the contrasts of a scale as fractions, or null unless it is in contrast and has a `logStep`. */
export function contrastStepsOf(scale: Scale | null | undefined): ContrastSteps | null {
  const unit = scale && knownUnit(scale.unit);
  if (unit?.dimension !== 'share' || unit.of === 'coherence' || !scale || !('logStep' in scale)) return null;
  return { atZero: Number((scale.atZero * unit.size).toPrecision(12)), logStep: scale.logStep };
}

/**
 * Returns a condition's frequency in cycles a degree, or null if it has none. That is its factor `frequency`, or failing
 * that the frequency of the one layer in which it varies, such as `target.frequency`.
 */
export function frequencyOf({
  factors = {},
  units = {},
}: Pick<Condition, 'factors' | 'units'>): number | null {
  const ofLayers = Object.keys(factors).filter((one) => one.endsWith('.frequency'));
  const name =
    ofLayers.length === 1 && !factorValue(factors, 'frequency') ? String(ofLayers[0]) : 'frequency';
  const { value, unit = factorValue(units, name) } = numberInFactor(factors, name);
  const isInCycles = !unit || knownUnit(unit)?.dimension === 'spatial frequency';
  return isInCycles && value > 0 && Number.isFinite(value) ? value : null;
}
