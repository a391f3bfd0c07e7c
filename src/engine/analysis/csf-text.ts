// A contrast sensitivity function in words. As with a threshold, none is shown if it is no measurement.
import { intervalOf } from '../procedures/bayesian/bounds.js';
import type { CsfSummary } from '../procedures/procedure.js';
import { threeDigits } from '../statistics.js';
import { GUESSED } from './chance.js';
import type { TestEstimate } from './estimates.js';
import { AT_CHANCE } from './shown-threshold.js';
import type { ShownThreshold } from './shown-threshold.js';

type CsfResult = Pick<TestEstimate, 'csf' | 'atChance' | 'conditions'>;

/** Returns why a test's curve is no measurement, or null if it is one. */
function whyUnmeasured({ atChance, conditions }: CsfResult): string | null {
  if (atChance) return GUESSED;
  if (conditions.every(({ status }) => status === 'limit')) return 'every frequency is beyond the range';
  return null;
}

/** Returns a test's curve if it may be shown to a person, and otherwise null. */
export function shownCsf(result: CsfResult): CsfSummary | null {
  return result.csf && whyUnmeasured(result) === null ? result.csf : null;
}

/** Returns the 95% interval of a curve's area, which can't be negative. */
export function areaInterval({ area, areaSd }: CsfSummary): [low: number, high: number] {
  return intervalOf({ mean: area, sd: areaSd }, { min: 0, max: Infinity });
}

/** Tells whether the faintest level was seen at some frequency, so that the curve there is the model's guess. */
export function isPartlyAssumed({ conditions }: CsfResult): boolean {
  return conditions.some(({ bound }) => bound === 'floor');
}

/** Returns a curve's area as a result that charts and lists can show, or null if the test has no curve to show. */
export function shownArea(result: CsfResult): ShownThreshold | null {
  if (result.csf && result.atChance) return { point: null, atChance: true, text: AT_CHANCE };
  const csf = shownCsf(result);
  if (!csf) return null;
  const point = { level: csf.area, value: csf.area, sign: '', interval: areaInterval(csf) } as const;
  return { point, atChance: false, text: `area ${csf.area.toFixed(2)}` };
}

/** Returns the labelled lines that give a test's curve and its area. There are none if it has no curve. */
export function csfLines(result: CsfResult): [term: string, text: string][] {
  const { csf } = result;
  if (!csf) return [];
  const why = whyUnmeasured(result);
  if (why !== null) return [['Sensitivity curve', `none, as ${why}`]];
  const interval = areaInterval(csf).map((end) => end.toFixed(2));
  const assumed = isPartlyAssumed(result) ? '; partly assumed, as the faintest level was seen' : '';
  return [
    ['Area under the curve', `${csf.area.toFixed(2)} (95% interval ${interval.join(' to ')}${assumed})`],
    [
      'Sensitivity curve',
      `gain ${threeDigits(csf.gain)} at ${threeDigits(csf.peakFrequency)} cpd, bandwidth ${threeDigits(csf.bandwidth)} octaves, truncation ${csf.truncation.toFixed(2)}`,
    ],
  ];
}
