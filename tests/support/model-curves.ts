// Model observers with contrast sensitivity functions of several shapes. A test and a benchmark both use them.
import { estimateTest } from '../../src/engine/analysis/estimates.js';
import { phi } from '../../src/engine/procedures/bayesian/grid.js';
import { mixedSeed, randomFrom } from '../../src/engine/random.js';
import { mean, sum } from '../../src/engine/statistics.js';
import { makeTest, range } from './engine.js';
import { sitByChance } from './observers.js';

/** So many frequencies in even ratios, from 1.5 to 18 cycles a degree. */
export const frequenciesOf = (count) =>
  range(0, count - 1).map((step) => Number((1.5 * 12 ** (step / (count - 1))).toPrecision(3)));

/** Four choices, with contrasts from 0.001 at level 0 to 1 at level 30. */
export const contrastKeys = (count = 5) => ({
  buttons: ['1', '2', '3', '4'],
  scale: { unit: 'contrast', atZero: 0.001, logStep: 0.1 },
  conditions: frequenciesOf(count).map((frequency) => ({ name: `${frequency} cpd`, factors: { frequency } })),
});

export const curveTest = (procedure = { csf: { min: 0, max: 30 } }, count = 5) =>
  makeTest({ ...contrastKeys(count), ...procedure });

/** The truncated log-parabola, as its paper writes it. The gain and the peak are given as logarithms. */
export const parabola = (logGain, logPeak, bandwidth, truncation) => (frequency) => {
  const log2 = Math.log10(2);
  const value = logGain - log2 * ((Math.log10(frequency) - logPeak) / ((bandwidth * log2) / 2)) ** 2;
  return Math.log10(frequency) < logPeak ? Math.max(value, logGain - truncation) : value;
};

const healthy = (pick) => parabola(pick(1.6, 2.4), pick(0.2, 0.7), pick(2.5, 4.5), pick(0.2, 0.7));

/** Each kind of observer gives log sensitivity at a frequency. `pick(a, b)` is a random number from a to b. */
export const CURVES = {
  healthy,
  'low sensitivity': (pick) => parabola(pick(0.6, 1.4), pick(-0.3, 0.3), pick(2, 4), pick(0.1, 0.5)),
  'an exponential fall'(pick) {
    const [logGain, peak, power] = [pick(1.5, 2.4), pick(1.5, 5), pick(0.7, 1.3)];
    return (frequency) => logGain + power * Math.log10((frequency / peak) * Math.exp(1 - frequency / peak));
  },
  'a notch of 0.3'(pick) {
    const [curve, logMiddle] = [healthy(pick), pick(0.4, 1)];
    return (frequency) =>
      curve(frequency) - 0.3 * Math.exp(-(((Math.log10(frequency) - logMiddle) / 0.15) ** 2) / 2);
  },
};

export function madeUpCurve(kind, seed) {
  const random = randomFrom(mixedSeed(seed + 99));
  return CURVES[kind]((from, to) => from + (to - from) * random.fraction());
}

/** The chance of a correct answer among four, with a lapse rate of 2% and a `spread` in log units. */
export const chanceOfCurve =
  (curve, spread = 0.2) =>
  ({ factors }, level) =>
    0.25 + 0.73 * phi((curve(Number(factors.frequency)) - (3 - level / 10)) / spread);

/** The trapezoid rule, over log frequency from 1.5 to 18, for log sensitivities at even steps. */
const areaOf = (values) =>
  ((sum(values) - (values[0] + values.at(-1)) / 2) * Math.log10(12)) / (values.length - 1);

const rms = (errors) => Math.sqrt(mean(errors.map((error) => error ** 2)));

/**
 * Returns the RMS errors of log sensitivity and of the area, and the shares of their 95% intervals that hold the truth. A
 * true sensitivity under 1 counts as 1, which is the end of the range. Separate tracks get their area by the trapezoid rule.
 */
export function scoreCurves(test, curves, spread = undefined) {
  const sittings = curves.map((curve, index) => {
    const { trials } = sitByChance(test, index + 1, chanceOfCurve(curve, spread));
    const estimate = estimateTest(test, trials, { finished: true, hasHoles: false });
    const truthAt = (frequency) => Math.max(curve(frequency), 0);
    const found = estimate.conditions.map(({ threshold, ci95, factors }) => {
      const truth = 30 - 10 * truthAt(Number(factors.frequency));
      const covers = ci95 && Number(ci95[0] <= truth && truth <= ci95[1]);
      return { sensitivity: 3 - threshold / 10, error: (threshold - truth) / 10, covers };
    });
    const area = estimate.csf?.area ?? areaOf(found.map(({ sensitivity }) => sensitivity));
    return { estimate, found, areaError: area - areaOf(frequenciesOf(201).map(truthAt)) };
  });
  const found = sittings.flatMap((sitting) => sitting.found);
  const withCurve = sittings.filter(({ estimate }) => estimate.csf);
  return {
    error: rms(found.map(({ error }) => error)),
    coverage: mean(found.map(({ covers }) => covers).filter((covers) => covers !== null)),
    areaError: rms(sittings.map(({ areaError }) => areaError)),
    areaCoverage: mean(
      withCurve.map((one) => Number(Math.abs(one.areaError) <= 1.96 * one.estimate.csf.areaSd)),
    ),
    atChance: mean(sittings.map(({ estimate }) => Number(estimate.atChance))),
  };
}
