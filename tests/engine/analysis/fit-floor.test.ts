import { expect, test } from 'vitest';
import { fitFunction, fitLevels } from '../../../src/engine/analysis/fit/fit.js';
import { Pooler } from '../../../src/engine/analysis/fit/pool.js';
import { normalCdf } from '../../../src/engine/analysis/fit/sigmoids.js';
import { summarize } from '../../../src/engine/analysis/summary.js';
import { correctChart } from '../../../src/engine/charts/summary-charts.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { randomFrom } from '../../../src/engine/random.js';
import { Result } from '../../../src/engine/report/result.js';
import { makeImages, makeTest, range } from '../../support/engine.js';
import { adaptiveRuns, constantRun, countsIn, fitData } from '../../support/fit-observers.js';
import { sit } from '../../support/logs.js';

const QUEST_PLUS = { questPlus: { min: 0, max: 30, trials: 120, guess: 0.25 } };
const ZEST = { zest: { min: 0, max: 30, stopSd: 0, maxTrials: 120, spread: 4, guess: 0.25 } };

/** The log of a test with two buttons, sat by someone who is right a quarter of the time by guessing. */
function logOf(keys) {
  const random = randomFrom(2);
  const act = ({ stimulus }) => ({
    verdict: random.fraction() < 0.25 + 0.74 * normalCdf((stimulus.level - 15) / 4) ? 'correct' : 'incorrect',
  });
  return readLogs(sit(makeTest(keys), makeImages(range(0, 30)), act).text)[0];
}

function poolsOf(log, options = {}) {
  const pooler = new Pooler();
  pooler.add(log, summarize(log));
  return [...pooler.fitted(options)];
}

test.for([QUEST_PLUS, ZEST])("every fit takes the test's own guess rate, unless it is given one", (keys) => {
  const log = logOf(keys);
  const withConditions = logOf({ ...keys, conditions: [{ name: 'a' }, { name: 'b', at: ['9px', 0] }] });
  const guesses = (options) =>
    [
      new Result(log, 1, options).fit(),
      new Result(withConditions, 1, options).fit('b'),
      fitLevels(summarize(log), options),
      fitLevels(summarize(log, options)),
      poolsOf(log, options)[0],
    ].map(({ fit }) => fit.guess);
  expect(guesses({})).toEqual([0.25, 0.25, 0.25, 0.25, 0.25]);
  expect(guesses({ guess: 0.3 })).toEqual([0.3, 0.3, 0.3, 0.3, 0.3]);
});

test("a chart's line at chance is at the guess rate that a fit takes", () => {
  const summary = summarize(logOf(QUEST_PLUS));
  const byButtons = (buttons) => correctChart({ ...summary, guess: null, buttons }).svg;
  expect(correctChart(summary).svg).toEqual(byButtons(4));
  expect(correctChart(summary).svg).not.toEqual(byButtons(2));
});

const SIX = range(1, 6);

test('answers from 3% to 98% get no fit with two buttons, and the right one with a guess rate of 0', () => {
  const counts = countsIn('no-floor-counts.csv');
  const { fit, noFit } = fitLevels(counts);
  expect([fit, fitFunction(counts), noFit.code]).toEqual([null, null, 'wrong-guess']);
  expect(noFit.message).toMatch(/far below the guess rate of 50%; use --guess 0\.0\d /);
  expect(Math.abs(fitLevels(counts, { guess: 0 }).fit.threshold)).toBeLessThan(0.1);
});

test.each([
  ['wrong-guess', 'far below the guess rate of 50%', fitData(SIX, [8, 9, 25, 38, 40, 40], 40)],
  ['wrong-guess', 'far below the guess rate of 25%', fitData(SIX, [0, 1, 12, 30, 39, 40], 40, 4)],
  ['wrong-guess', 'far above the guess rate of 0%', fitData(SIX, [12, 13, 11, 26, 40, 40], 40, 1)],
  [
    'wrong-guess',
    'far above the guess rate of 10%',
    { ...fitData(SIX, [20, 21, 19, 20, 39, 40], 40), guess: 0.1 },
  ],
  ['wrong-guess', 'at levels 5 to 6', { ...fitData(SIX, [40, 40, 38, 25, 8, 8], 40), harder: 'higher' }],
  ['too-many-lapses', 'levels off at 70% at levels 4 to 6', fitData(SIX, [0, 1, 14, 28, 28, 28], 40, 1)],
])('%s: accuracy is %s', (code, words, counts) => {
  expect(fitLevels(counts).noFit).toEqual({ code, message: expect.stringContaining(words) });
});

test('timeouts are named when they alone pull a forced choice under its floor or its ceiling', () => {
  const reason = (correct, timeouts, buttons) => {
    const levels = fitData(SIX, correct, 40).levels.map((one, at) => ({ ...one, timeouts: timeouts[at] }));
    return fitLevels({ levels, buttons }).noFit.message;
  };
  const low = [8, 8, 25, 38, 40, 40];
  expect(reason(low, [24, 24, 5, 0, 0, 0], 2)).toContain('because 48 of those 80 trials timed out');
  expect(reason(low, [2, 2, 0, 0, 0, 0], 2)).not.toContain('timed out');
  expect(reason([7, 7, 18, 28, 28, 28], [12, 12, 12, 12, 12, 12], 4)).toContain('allow longer to answer');
  // With one button, a timeout is the answer "not seen".
  expect(reason([0, 1, 14, 28, 28, 28], [40, 39, 26, 12, 12, 12], 1)).not.toContain('timed out');
});

test('a floor or ceiling that is only a little out is borne, however many the trials', () => {
  expect(fitLevels(fitData(SIX, [4700, 4700, 6000, 8000, 9100, 9100], 10_000)).noFit).toBeNull();
});

test('a pool is refused when its guess rate is wrong', () => {
  expect(poolsOf(logOf({ mocs: { levels: { 0: 40, 5: 40, 15: 40, 25: 80, 30: 80 } } }))[0].noFit.code).toBe(
    'wrong-guess',
  );
});

const WIDTHS = [1, 2, 3.5];

function shareWithoutFit(draw, runs, codes) {
  const random = randomFrom(1);
  const refused = range(1, runs)
    .map(() => draw(random).data)
    .filter((data) => !fitFunction(data) && codes.includes(fitLevels(data).noFit.code));
  return refused.length / runs;
}

test.each([
  ['constant stimuli', (random) => constantRun({ widths: WIDTHS, trials: 40 }, random)],
  ['QUEST+', adaptiveRuns({ questPlus: { min: 0, max: 40, trials: 60 } })],
])('sound observers are seldom said to contradict the function, with %s', (_, draw) => {
  expect(shareWithoutFit(draw, 300, ['wrong-guess', 'too-many-lapses'])).toBeLessThanOrEqual(0.01);
});

test('nine in ten observers who score nothing when they see nothing are caught, with two buttons', () => {
  const draw = (random) => constantRun({ widths: WIDTHS, trials: 40, buttons: 2, guess: 0 }, random);
  expect(shareWithoutFit(draw, 100, ['wrong-guess', 'below-chance'])).toBeGreaterThan(0.9);
});
