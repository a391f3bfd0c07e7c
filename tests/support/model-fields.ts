// Made-up visual fields, and a model patient who sits a test of them. A test and a benchmark both use them.
import { estimateTest } from '../../src/engine/analysis/estimates.js';
import { phi } from '../../src/engine/procedures/bayesian/grid.js';
import { randomFrom } from '../../src/engine/random.js';
import { mean, sum } from '../../src/engine/statistics.js';
import { makeTest, range } from './engine.js';
import { sitByChance } from './observers.js';

export const PERIMETRY = {
  buttons: ['Seen'],
  harder: 'higher',
  scale: { unit: 'dB' },
  distance: '20cm',
  timing: { stimulus: '200ms', responseWindow: '1.5s' },
};

/** A test of a named grid. `procedure` is its procedure's keys, with any others. */
export const gridTest = (procedure = { field: { min: 0, max: 40, typical: 27 } }, grid = '24-2') =>
  makeTest({ ...PERIMETRY, conditions: { grid, eye: 'right' }, ...procedure });

/** The chance of a press from the model patient, whose spread is that of Henson and others (2000), in a Humphrey's dB. */
export function hensonChance(threshold, level, [falsePositives, falseNegatives] = [0.03, 0.01]) {
  const spread = Math.min(6, Math.exp(3.27 - 0.081 * threshold));
  return falsePositives + (1 - falsePositives - falseNegatives) * phi((threshold - level) / spread);
}

/** Each kind of eye gives the dB that it has lost at a place. `pick(a, b)` is a random number from a to b. */
const LOSSES = {
  healthy: () => () => 0,
  diffuse:
    (pick, depth = pick(3, 10)) =>
    () =>
      depth,
  scotoma:
    (pick, [x0, y0, radius, depth] = [pick(-15, 15), pick(-15, 15), pick(4, 10), pick(10, 30)]) =>
    (x, y) =>
      depth * Math.exp(-((Math.hypot(x - x0, y - y0) / radius) ** 2)),
  arcuate:
    (pick, [side, depth] = [Math.sign(pick(-1, 1)), pick(10, 30)]) =>
    (x, y) =>
      y * side > 0 ? depth * Math.exp(-(((Math.hypot(x, y) - 15) / 8) ** 2)) : 0,
  hemianopia: () => (x) => (x < 0 ? 50 : 0),
  blind: () => () => 50,
};

/** Returns a made-up field of one kind, as a function from a place in degrees to its threshold in a Humphrey's dB. */
export function madeUpField(kind, seed) {
  const random = randomFrom(7919 * seed + 1);
  const pick = (from, to) => from + (to - from) * random.fraction();
  const peak = pick(31, 35);
  const lossAt = LOSSES[kind](pick);
  const thresholds = new Map();
  return (x, y) => {
    const scatter = 1.2 * (sum(range(1, 12).map(() => random.fraction())) - 6);
    const place = `${x},${y}`;
    if (!thresholds.has(place))
      thresholds.set(place, peak - 0.25 * Math.hypot(x, y) - lossAt(x, y) + scatter);
    return thresholds.get(place);
  };
}

/** So many made-up fields, of the kinds that a clinic sees most. */
export const madeUpFields = (count) =>
  range(1, count).map((seed) => madeUpField(['healthy', 'diffuse', 'scotoma', 'arcuate'][seed % 4], seed));

/**
 * Has the model patient sit a test of a field. A level is `offset` dB dimmer on a Humphrey's scale. The result has each
 * place outside the blind spot, with its `truth` as a level that is held to the range.
 */
export function sitField(test, field, seed, { falseAnswers, offset = 0 } = {}) {
  const thresholdAt = ({ degrees, blindSpot }) => (blindSpot ? -10 : field(...degrees));
  const sitting = sitByChance(test, seed, (condition, level) =>
    hensonChance(thresholdAt(condition), level + offset, falseAnswers),
  );
  const estimate = estimateTest(test, sitting.trials, { finished: true, hasHoles: false });
  const { min, max } = test.procedure;
  const places = estimate.conditions
    .filter(({ blindSpot }) => !blindSpot)
    .map((place) => ({ ...place, truth: Math.min(Math.max(thresholdAt(place) - offset, min), max) }));
  return { ...sitting, estimate, places };
}

const holds = (interval, truth) => Number(interval[0] - 1e-9 <= truth && truth <= interval[1] + 1e-9);

/** Returns the mean presentations, the mean absolute error, and the shares of 95% intervals that hold the truth. */
export function scoreFields(test, fields, options = {}) {
  const sittings = fields.map((field, index) => sitField(test, field, index + 1, options));
  const places = sittings.flatMap((sitting) => sitting.places);
  const withMean = sittings.filter(({ estimate }) => estimate.ci95);
  return {
    presentations: mean(sittings.map(({ trials }) => trials.length)),
    atBlindSpot: mean(sittings.map((one) => one.trials.length - sum(one.places.map(({ trials }) => trials)))),
    error: mean(places.map(({ threshold, truth }) => Math.abs(threshold - truth))),
    grossErrors: mean(places.map(({ threshold, truth }) => Number(Math.abs(threshold - truth) > 10))),
    coverage: mean(places.filter(({ ci95 }) => ci95).map(({ ci95, truth }) => holds(ci95, truth))),
    meanCoverage: mean(
      withMean.map((one) => holds(one.estimate.ci95, mean(one.places.map(({ truth }) => truth)))),
    ),
    bounds: mean(places.map(({ status }) => Number(status === 'limit'))),
  };
}

/** Returns the share of runs in which at least half of a lone defect's depth is found, at a random place in each field. */
export function shareOfDefectsFound(test, fields, depth, options = {}) {
  const places = test.conditions.filter(({ blindSpot }) => !blindSpot);
  const random = randomFrom(depth);
  const found = fields.map((field, index) => {
    const { name, degrees } = places[Math.floor(random.fraction() * places.length)];
    const damaged = (x, y) => field(x, y) - (x === degrees[0] && y === degrees[1] ? depth : 0);
    const { threshold } = sitField(test, damaged, index + 1, options).places.find((one) => one.name === name);
    return Number(threshold + (options.offset ?? 0) <= field(...degrees) - depth / 2);
  });
  return mean(found);
}
