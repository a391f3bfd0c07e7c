import { describe, expect, test } from 'vitest';
import { summaryText } from '../../../src/engine/analysis/summary-text.js';
import { logSensitivity } from '../../../src/engine/procedures/csf/curve.js';
import { areaBetween } from '../../../src/engine/procedures/csf/results.js';
import { mixedSeed, randomFrom } from '../../../src/engine/random.js';
import { sum } from '../../../src/engine/statistics.js';
import { summaryOf } from '../../support/cases.js';
import { faultsIn, makeImages, makeTest, range } from '../../support/engine.js';
import { sit } from '../../support/logs.js';
import {
  chanceOfCurve,
  contrastKeys,
  CURVES,
  curveTest,
  madeUpCurve,
  parabola,
  scoreCurves,
} from '../../support/model-curves.js';
import { plainCsf } from '../../support/plain-csf.js';

const RANGE = { min: 0, max: 30 };
const IMAGES = makeImages(range(0, 30), ['1_1.png', '2_1.png', '3_1.png', '4_1.png']);
const HEALTHY = parabola(2, 0.5, 3.5, 0.4);

/** Acts for `sit`. `levelOf` gives a trial's level on the scale of `contrastKeys`. */
function observerWith(curve, seed = 1, levelOf = Number) {
  const random = randomFrom(mixedSeed(seed));
  return ({ condition, stimulus }) => {
    const chance = chanceOfCurve(curve)(condition, levelOf(stimulus.level));
    return { verdict: random.fraction() < chance ? 'correct' : 'incorrect' };
  };
}
const summaryFor = (acts, config = curveTest()) => summaryOf(sit(config, IMAGES, acts).text);

test("the curve is the paper's, and is half of its gain at half of its bandwidth above the peak", () => {
  const curve = { gain: 100, peakFrequency: 10 ** 0.5, bandwidth: 3.5, truncation: 0.4 };
  for (const frequency of [0.2, 1, 3, 8, 30])
    expect(logSensitivity(curve, frequency)).toBeCloseTo(HEALTHY(frequency), 12);
  expect(10 ** logSensitivity(curve, curve.peakFrequency * 2 ** 1.75)).toBeCloseTo(50, 9);
});

test('the area counts only log sensitivity above 0', () => {
  expect(areaBetween([10, 1, 100])((frequency) => 1 - Math.log10(frequency))).toBeCloseTo(0.5, 12);
});

test('its choices and thresholds are those of a plain search over every curve and departure', () => {
  const config = curveTest({ csf: { min: 8, max: 24, trials: 12 } }, 3);
  const weights = range(-4, 4).map((step) => Math.exp(-((0.75 * step) ** 2) / 2));
  const departures = weights.map((weight, index) => [0.06 * (index - 4), weight / sum(weights)]);
  const plain = plainCsf(config.procedure, departures);
  const { text, written } = sit(config, IMAGES, observerWith(HEALTHY));
  for (const { trial, verdict } of written) {
    const probe = {
      condition: config.conditions.indexOf(trial.condition),
      level: Number(trial.stimulus.level),
    };
    const stimuli = plain.search();
    const chosen = stimuli.find(
      ({ condition, level }) => condition === probe.condition && level === probe.level,
    );
    expect(chosen.information).toBeGreaterThan(
      0.995 * Math.max(...stimuli.map(({ information }) => information)),
    );
    plain.update(probe, verdict === 'correct');
  }
  const means = plain.means();
  summaryOf(text).conditions.forEach(({ threshold }, index) =>
    expect(threshold).toBeCloseTo(means[index], 1),
  );
});

test.for(Object.keys(CURVES))('it beats QUEST+ tracks, and its intervals hold the truth: %s', (kind) => {
  const curves = range(1, 30).map((seed) => madeUpCurve(kind, seed));
  const ours = scoreCurves(curveTest(), curves);
  const tracks = scoreCurves(curveTest({ questPlus: { ...RANGE, trials: 10 } }), curves);
  expect(ours.error).toBeLessThan(0.75 * tracks.error);
  expect(ours.areaError).toBeLessThan(tracks.areaError);
  expect([ours.coverage > 0.9, ours.atChance]).toEqual([true, 0]);
});

test('a long test finds the four parameters and the area', () => {
  const peaked = parabola(2, 0.7, 2, 0.5);
  const { csf, trials } = summaryFor(observerWith(peaked), curveTest({ csf: { ...RANGE, trials: 400 } }, 8));
  expect(trials).toBe(400);
  expect(Math.abs(Math.log10(csf.gain) - 2)).toBeLessThan(0.1);
  expect(Math.abs(Math.log10(csf.peakFrequency) - 0.7)).toBeLessThan(0.1);
  expect(Math.abs(csf.bandwidth - 2)).toBeLessThan(0.3);
  expect(Math.abs(csf.truncation - 0.5)).toBeLessThan(0.25);
  expect(Math.abs(csf.area - areaBetween([1.5, 18])(peaked))).toBeLessThan(2 * csf.areaSd);
});

test('it finds a peak under half a cycle a degree, if it is tested there', () => {
  const conditions = [0.125, 0.25, 0.5, 1, 2].map((frequency) => ({
    name: `${frequency} cpd`,
    factors: { frequency },
  }));
  const config = curveTest({ conditions, csf: { ...RANGE, trials: 150 } });
  expect(summaryFor(observerWith(parabola(1.3, -0.6, 2, 0.5)), config).csf.peakFrequency).toBeLessThan(0.35);
});

test('the same contrasts give the same curve in per cent, and with the levels numbered the other way', () => {
  const { csf } = summaryFor(observerWith(HEALTHY));
  const inPercent = curveTest({ csf: RANGE, scale: { unit: '% contrast', atZero: 0.1, logStep: 0.1 } });
  const backward = curveTest({
    csf: RANGE,
    harder: 'higher',
    scale: { unit: 'contrast', atZero: 1, logStep: -0.1 },
  });
  expect(summaryFor(observerWith(HEALTHY), inPercent).csf).toEqual(csf);
  expect(
    summaryFor(
      observerWith(HEALTHY, 1, (level) => 30 - level),
      backward,
    ).csf.area,
  ).toBeCloseTo(csf.area, 9);
});

test('another frequency gives other settings, though it is only a factor', () => {
  const { conditions } = contrastKeys();
  const moved = conditions.with(0, { ...conditions[0], factors: { frequency: 1 } });
  const settingsOf = (keys) => summaryFor('C', curveTest({ csf: RANGE, ...keys })).settings;
  expect(settingsOf({ conditions: moved })).not.toBe(settingsOf({}));
});

describe('is it a measurement?', () => {
  test('a guesser is at chance at every frequency, and is shown no curve', () => {
    const summaries = range(1, 20).map((seed) => summaryFor(observerWith(() => -100, seed)));
    const flagged = summaries.filter(
      ({ atChance, conditions }) => atChance && conditions.every((one) => one.atChance),
    );
    expect(flagged.length).toBeGreaterThanOrEqual(18);
    expect(summaryText(flagged[0])).toContain(
      'Sensitivity curve: none, as the answers are no better than guessing',
    );
    expect(summaryText(flagged[0])).not.toContain('Area');
  });

  test('someone who is always right gets only bounds', () => {
    const summary = summaryFor(() => ({ verdict: 'correct' }), curveTest({ csf: { min: 10, max: 30 } }));
    expect(summary.conditions.map(({ bound, ci95 }) => [bound, ci95])).toEqual(
      Array(5).fill(['floor', null]),
    );
    expect(summaryText(summary)).toContain('Sensitivity curve: none, as every frequency is beyond the range');
  });

  test('a patient who sees no fine stripes has a bound there, an area, and no easy catch trial that they must miss', () => {
    const patient = parabola(1.4, 0, 2.2, 0.3);
    const { text, written } = sit(
      curveTest({ csf: RANGE, catchTrials: { easy: '30%' } }),
      IMAGES,
      observerWith(patient),
    );
    const summary = summaryOf(text);
    expect(summary.conditions.map(({ bound }) => bound)).toEqual([null, null, null, 'ceiling', 'ceiling']);
    expect([summary.atChance, summary.reliability.reliable]).toEqual([false, true]);
    expect(summaryText(summary)).toMatch(/Area under the curve: 0\.\d\d \(95% interval/);
    const easy = written
      .filter(({ trial }) => trial.catch)
      .map(({ trial }) => Number(trial.condition.factors.frequency));
    expect(Math.max(...easy)).toBeLessThan(6);
  });

  test('a test that was cut short has no curve', () => {
    expect(summaryFor('CCCWCCWC')).toMatchObject({ status: 'cut-short', csf: null });
  });

  test('answers that the model calls impossible still give numbers', () => {
    const config = curveTest({ csf: { ...RANGE, guess: 0, lapse: 0, spread: 0.01, trials: 200 } });
    const { csf, conditions } = summaryFor(
      observerWith(() => -100),
      config,
    );
    expect(
      [...Object.values(csf), ...conditions.map(({ threshold }) => threshold)].every(Number.isFinite),
    ).toBe(true);
  });

  test('a log whose conditions no longer match its frequencies is damaged', () => {
    const { text } = sit(curveTest(), IMAGES, observerWith(HEALTHY));
    expect(summaryOf(text.replace('"frequencies":[1.5,', '"frequencies":['))).toMatchObject({
      status: 'damaged',
      csf: null,
    });
  });
});

describe('bad input is an error at its line', () => {
  const named = (...frequencies) => ({
    conditions: frequencies.map((frequency, index) => ({ name: `c${index}`, factors: { frequency } })),
  });

  test.for([
    ['two frequencies', named(1, 2), 'csf-needs-frequencies at csf:'],
    ['no conditions', { conditions: undefined }, 'csf-needs-frequencies at csf:'],
    ['a frequency twice', named(1, 2, 4, 4), 'csf-needs-frequencies at csf:'],
    ['a frequency in Hz', named(1, 2, 4, '8Hz'), 'csf-needs-frequencies at csf:'],
    ['a frequency of 0', named(0, 1, 2, 4), 'csf-needs-frequencies at csf:'],
    ['33 frequencies', named(...range(1, 33)), 'csf-needs-frequencies at csf:'],
    ['no scale', { scale: undefined }, 'csf-needs-contrast at csf:'],
    ['even steps of contrast', { scale: { unit: 'contrast', step: 0.01 } }, 'csf-needs-contrast at csf:'],
    [
      'a scale in another unit',
      { scale: { unit: 'ms', atZero: 1, logStep: 0.1 } },
      'csf-needs-contrast at csf:',
    ],
    ['higher contrasts that are harder', { harder: 'higher' }, 'csf-needs-contrast at csf:'],
    [
      'per cent called a fraction',
      { scale: { unit: 'contrast', atZero: 0.1, logStep: 0.1 } },
      'bad-range at csf:',
    ],
    ['a comparison', { task: 'compare', buttons: ['1', '2'] }, 'misplaced-key at csf:'],
  ])('%s', ([, keys, fault]) => {
    expect(faultsIn({ ...contrastKeys(), csf: RANGE, ...keys })).toEqual([fault]);
  });

  test('but frequencies may have their unit, and the spread follows the step', () => {
    const scale = { unit: 'contrast', atZero: 0.01, logStep: 0.05 };
    const { procedure } = makeTest({ ...named('1cpd', '2 c/deg', 4), scale, csf: RANGE });
    expect(procedure).toMatchObject({ frequencies: [1, 2, 4], spread: 4, guess: 0.5 });
  });
});
