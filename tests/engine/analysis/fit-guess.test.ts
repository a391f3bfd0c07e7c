import { expect, test } from 'vitest';
import { fitLevels } from '../../../src/engine/analysis/fit/fit.js';
import { Pooler } from '../../../src/engine/analysis/fit/pool.js';
import { normalCdf } from '../../../src/engine/analysis/fit/sigmoids.js';
import { summarize } from '../../../src/engine/analysis/summary.js';
import { correctChart } from '../../../src/engine/charts/summary-charts.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { randomFrom } from '../../../src/engine/random.js';
import { Result } from '../../../src/engine/report/result.js';
import { makeImages, makeTest, range } from '../../support/engine.js';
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
