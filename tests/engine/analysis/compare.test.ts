// Comparisons: the point of subjective equality by each procedure, and how it is told.
import { describe, expect, test } from 'vitest';
import { fitLevels } from '../../../src/engine/analysis/fit/fit.js';
import { normalCdf } from '../../../src/engine/analysis/fit/sigmoids.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { randomFrom } from '../../../src/engine/random.js';
import { resultJson, resultText } from '../../../src/engine/report/text.js';
import { forecastText } from '../../../src/engine/simulation/forecast-text.js';
import { forecast } from '../../../src/engine/simulation/forecast.js';
import { summaryOf } from '../../support/cases.js';
import { FIGURE_4, makeImages, makeTest, play, range } from '../../support/engine.js';
import { comparisonRun, fitData } from '../../support/fit-observers.js';
import { sit } from '../../support/logs.js';
import { reportOf, resultsOf, tableOf } from '../../support/results.js';

const IMAGES = makeImages(range(-10, 10), ['1_1.png']);
const LEVELS = [-7, -5, -3, -1, 1, 3, 5];
const PROCEDURES = {
  mocs: { mocs: { levels: Object.fromEntries(LEVELS.map((level) => [level, 12])) } },
  zest: { zest: { min: -10, max: 10, spread: 2, stopSd: 0.5 } },
  questPlus: { questPlus: { min: -10, max: 10, spread: [1, 2, 4], lapse: [0.01, 0.05] } },
  staircase: {
    staircases: [
      { ...FIGURE_4, start: 6, min: -10, max: 10, steps: [4, 2, 1, 1, 1, 1, 1, 1, 1, 1], correctToHarder: 1 },
    ],
  },
};
const comparison = (keys) => makeTest({ task: 'compare', scale: { unit: 'deg' }, ...keys });
const OBSERVER = { threshold: -1, slope: 2, lapse: 0.04, guess: 0.04, rtMs: 500 };

function chooser(pse, seed) {
  const random = randomFrom(seed);
  return ({ stimulus }) => ({
    verdict: random.fraction() < normalCdf((stimulus.level - pse) / 2) ? 'correct' : 'incorrect',
  });
}

test.for(Object.keys(PROCEDURES).flatMap((method) => ['lower', 'higher'].map((harder) => [method, harder])))(
  '%s finds a point of subjective equality of -1 with no bias, where %s levels are harder',
  ([method, harder]) => {
    const { threshold, atChance } = forecast(comparison({ ...PROCEDURES[method], harder }), OBSERVER, {
      runs: 200,
      seed: 1,
    });
    expect(threshold).toMatchObject({ target: -1, targetCorrect: expect.closeTo(0.5) });
    expect(Math.abs(threshold.bias)).toBeLessThan(0.25);
    expect(atChance).toBeLessThan(0.02);
  },
);

describe('the fit', () => {
  const exact = (chance) => ({
    ...fitData(
      LEVELS,
      LEVELS.map((level) => Math.round(10_000 * chance(level))),
      10_000,
    ),
    task: 'compare',
  });

  test('has one lapse rate for both ends, and a JND of half the distance from 25% to 75%', () => {
    const { fit } = fitLevels(
      exact((level) => 0.05 + 0.9 * normalCdf((level + 1) / 1.5)),
      { guess: 0.5 },
    );
    expect(fit).toMatchObject({
      threshold: expect.closeTo(-1),
      lapse: expect.closeTo(0.05, 3),
      guess: fit.lapse,
      jnd: expect.closeTo(1.5 * 0.6745),
    });
    const logistic = fitLevels(
      exact((level) => 1 / (1 + Math.exp(-level))),
      { curve: 'logistic' },
    );
    expect(logistic.fit.jnd).toBeCloseTo(Math.log(3));
  });

  test('gives no JND for a step, and nothing for someone who often takes one side', () => {
    expect(fitLevels(exact((level) => Number(level > 0))).fit).toMatchObject({
      threshold: expect.closeTo(0),
      jnd: null,
    });
    for (const [floor, ceiling] of [
      [0.3, 1],
      [0, 0.7],
    ]) {
      const { noFit } = fitLevels(exact((level) => floor + (ceiling - floor) * normalCdf(level + 1)));
      expect(noFit).toMatchObject({
        code: 'too-many-lapses',
        message: expect.stringMatching(/^the share chosen levels off/),
      });
    }
  });

  test('has an interval that covers about 95% of the time', () => {
    const random = randomFrom(1);
    const covered = range(1, 150)
      .map(() => comparisonRun({ trials: 20 }, random))
      .map(({ truth, data }) => ({ truth, ...fitLevels(data) }))
      .filter(({ truth, fit }) => fit.ci95[0] <= truth.threshold && truth.threshold <= fit.ci95[1]);
    expect(covered.length).toBeGreaterThanOrEqual(137);
    expect(covered.length).toBeLessThan(150);
  });
});

describe('a timeout', () => {
  test.for(Object.keys(PROCEDURES))('is asked again by %s, and moves nothing', (method) => {
    const config = comparison(PROCEDURES[method]);
    const { text, written } = sit(config, IMAGES, 'CTTWC');
    expect(written.map(({ trial }) => trial.question)).toEqual([1, 2, 2, 2, 3]);
    expect(summaryOf(text)).toMatchObject({ trials: 3, correct: 2, timeouts: 2, warnings: [] });
    const levels = (answers) => play(config, IMAGES, 1, answers).run.trial.stimulus.level;
    if (method !== 'mocs') expect(levels('CTTWC')).toBe(levels('CWC'));
  });

  test('counts for nothing even in a log that ends just after it', () => {
    const { text } = sit(comparison(PROCEDURES.mocs), IMAGES, 'CT');
    expect(summaryOf(text.slice(0, text.lastIndexOf('\n', text.indexOf('trial_repeated')) + 1)).trials).toBe(
      1,
    );
  });

  test('ends the test of someone who has walked away, unless it pauses first', () => {
    const deserted = (keys) => play(comparison({ ...PROCEDURES.zest, ...keys }), IMAGES, 1, 'T'.repeat(30));
    expect(deserted({})).toMatchObject({
      steps: { length: 20 },
      run: { error: '20 trials in a row timed out' },
    });
    expect(deserted({ pauseAfter: 30 }).run).toMatchObject({ paused: true, error: null, counted: 0 });
  });
});

describe('a guesser', () => {
  test('at constant stimuli gets no point of subjective equality', () => {
    const { atChance } = forecast(
      comparison(PROCEDURES.mocs),
      { ...OBSERVER, slope: 1e6 },
      { runs: 200, seed: 1 },
    );
    expect(atChance).toBeGreaterThan(0.85);
  });

  test('who always presses one button is found out under any procedure, if the stimulus moves', () => {
    const config = comparison({
      ...PROCEDURES.zest,
      buttons: undefined,
      alternatives: [{}, { onset: '1s' }],
    });
    const { text } = sit(config, IMAGES, ({ alternative }) => ({
      verdict: alternative === 1 ? 'correct' : 'incorrect',
    }));
    expect(summaryOf(text).atChance).toBe(true);
  });
});

describe('results', () => {
  const PLACES = { conditions: [1, 2, 4].map((size) => ({ name: `size ${size}`, factors: { size } })) };
  const textsOf = (keys) =>
    range(1, 2).map(
      (seed) =>
        sit(comparison(keys), IMAGES, chooser(-1, seed), { seed, startMs: Date.UTC(2027, 0, seed) }).text,
    );
  const designs = [...Object.values(PROCEDURES), { ...PROCEDURES.mocs, ...PLACES }];

  test.for(designs)(
    'speak of the point of subjective equality, and never of correct answers or chance (%#)',
    (keys) => {
      const texts = textsOf(keys);
      const [result] = resultsOf(texts, { fit: true });
      const told = [
        resultText(result),
        forecastText(forecast(comparison(keys), OBSERVER, { runs: 3, seed: 1 })),
      ];
      for (const text of told) {
        expect(text).toMatch(/point of subjective equality/i);
        expect(text).not.toMatch(/correct|wrong|accuracy|threshold|guess|seen/i);
      }
      const listAndFooter = reportOf(texts).section('tests');
      expect(listAndFooter).toMatch(/PSE/);
      expect(listAndFooter).not.toMatch(/correct|wrong|chance|threshold/i);
    },
  );

  test('of constant stimuli give the JND unasked, and on the scale', () => {
    const [text] = textsOf({ ...PROCEDURES.mocs, scale: { unit: 'deg', step: 0.5 } });
    const [result] = resultsOf([text], { fit: true });
    const { task, threshold, guess, fit } = resultJson(result);
    expect([task, guess, threshold, fit.jndValue]).toEqual([
      'compare',
      null,
      fit.threshold,
      expect.closeTo(fit.jnd / 2),
    ]);
    expect(fitLevels(summaryOf(text)).fit.threshold).toBe(threshold);
    expect(resultText(resultsOf([text])[0])).toContain(
      `Just-noticeable difference: ${Number(fit.jndValue.toPrecision(3))} deg`,
    );
    expect(tableOf('test', [text], { fit: true })).toMatchObject([
      { task: 'compare', fitJnd: String(fit.jnd) },
    ]);
    expect(readLogs(text)[0].trials.map(({ verdict }) => verdict)).toContain('correct');
  });
});
