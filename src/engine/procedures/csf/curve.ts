// The contrast sensitivity function that `csf` assumes: a parabola in log sensitivity against log frequency, which is cut
// off on its low side. Every logarithm here is to base 10, and sensitivity is one over the threshold contrast.
//
// Lesmes, Lu, Baek and Albright (2010). Bayesian adaptive estimation of the contrast sensitivity function: the quick CSF
// method. Journal of Vision 10(3):17.
import type { ContrastSteps } from '../../model/procedure-settings.js';

const LOG_2 = Math.log10(2);

export interface SensitivityCurve {
  /** The sensitivity at the peak. */
  gain: number;
  /** In cycles a degree. */
  peakFrequency: number;
  /** The full width at half of the gain, in octaves. */
  bandwidth: number;
  /** How far below the peak the curve levels off at low frequencies, in log units. */
  truncation: number;
}

/** The posterior mean of log sensitivity at one frequency, and its 95% interval. */
export interface BandPoint {
  frequency: number;
  mean: number;
  ci95: [low: number, high: number];
}

/** Returns a curve's log sensitivity at a frequency. */
export function logSensitivity(
  { gain, peakFrequency, bandwidth, truncation }: SensitivityCurve,
  frequency: number,
): number {
  const fall = LOG_2 * ((2 * Math.log2(frequency / peakFrequency)) / bandwidth) ** 2;
  return Math.log10(gain) - (frequency < peakFrequency ? Math.min(fall, truncation) : fall);
}

/** Returns the log sensitivity of someone whose threshold is at this level. */
export function logSensitivityAt({ atZero, logStep }: ContrastSteps, level: number): number {
  return -Math.log10(atZero) - logStep * level;
}

/** Returns the level at the threshold of someone who has this log sensitivity. */
export function levelAt({ atZero, logStep }: ContrastSteps, sensitivity: number): number {
  return (-Math.log10(atZero) - sensitivity) / logStep;
}
