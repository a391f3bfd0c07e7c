// What a finished `csf` says of the whole curve: its parameters, its area, and the band in which it lies.
import { sum } from '../../statistics.js';
import type { CsfSummary } from '../procedure.js';
import { curveWeights } from './belief.js';
import type { CsfBelief } from './belief.js';
import { logSensitivity } from './curve.js';
import type { BandPoint, SensitivityCurve } from './curve.js';

/** The area and the band are worked out in this many even steps of log frequency. */
const STEPS = 32;
/** A curve with less than this share of the posterior is passed over. All of them together have about 0.01% at most. */
const NEGLIGIBLE_SHARE = 1e-8;

/** Returns frequencies in even ratios, from the lowest of these to the highest. */
function stepsAcross(frequencies: readonly number[]): number[] {
  const lowest = Math.min(...frequencies);
  const ratio = Math.max(...frequencies) / lowest;
  return Array.from({ length: STEPS + 1 }, (_, step) => lowest * ratio ** (step / STEPS));
}

/**
 * Returns a function that gives the area under log sensitivity, where that is above 0, over log frequency. It goes from
 * the lowest of these frequencies to the highest.
 */
export function areaBetween(frequencies: readonly number[]) {
  const steps = stepsAcross(frequencies);
  const width = Math.log10(Math.max(...frequencies) / Math.min(...frequencies)) / STEPS;
  return (sensitivityAt: (frequency: number) => number): number =>
    width *
    sum(
      steps.map((frequency, step) => Math.max(sensitivityAt(frequency), 0) * (step % STEPS === 0 ? 0.5 : 1)),
    );
}

/** Returns a function that gives the posterior mean and SD of any measure of a curve. */
function posteriorOf(belief: CsfBelief) {
  const weights = curveWeights(belief);
  const least = NEGLIGIBLE_SHARE * weights.reduce((total, weight) => total + weight);
  const curves = belief.model.curves.filter((_, index) => (weights[index] as number) > least);
  const kept = weights.filter((weight) => weight > least);
  const total = kept.reduce((all, weight) => all + weight);
  const average = (values: number[]) =>
    sum(values.map((value, index) => value * (kept[index] as number))) / total;
  return (measure: (curve: SensitivityCurve) => number) => {
    const values = curves.map(measure);
    const mean = average(values);
    return { mean, sd: Math.sqrt(average(values.map((value) => (value - mean) ** 2))) };
  };
}

/** Returns the curve's area, and its parameters. Each of those is averaged in its logarithm, in which its prior is even. */
export function csfSummaryOf(belief: CsfBelief): CsfSummary {
  const posterior = posteriorOf(belief);
  const parameter = (name: keyof SensitivityCurve) =>
    Math.exp(posterior((curve) => Math.log(curve[name])).mean);
  const areaUnder = areaBetween(belief.model.settings.frequencies);
  const area = posterior((curve) => areaUnder((frequency) => logSensitivity(curve, frequency)));
  return {
    gain: parameter('gain'),
    peakFrequency: parameter('peakFrequency'),
    bandwidth: parameter('bandwidth'),
    truncation: parameter('truncation'),
    area: area.mean,
    areaSd: area.sd,
  };
}

/** Returns the curve and its band, from the lowest frequency that was tested to the highest. */
export function bandOf(belief: CsfBelief): BandPoint[] {
  const posterior = posteriorOf(belief);
  return stepsAcross(belief.model.settings.frequencies).map((frequency) => {
    const { mean, sd } = posterior((curve) => logSensitivity(curve, frequency));
    return { frequency, mean, ci95: [mean - 1.96 * sd, mean + 1.96 * sd] };
  });
}
