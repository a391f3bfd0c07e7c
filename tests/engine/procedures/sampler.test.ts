import { expect, test } from 'vitest';
import { correctButton } from '../../../src/engine/image-set.js';
import { start } from '../../../src/engine/run/run.js';
import { mean } from '../../../src/engine/statistics.js';
import { FIGURE_4, makeImages, makeTest, play, range } from '../../support/engine.js';

const TRIALS = 4000;
const ONE_LEVEL = { ...FIGURE_4, start: 5, min: 5, max: 5, limitHits: 1000 };

/** Returns the names of the stimuli that staircases show, when they stay on one level. */
function namesShown(names, keys) {
  const config = makeTest({ staircases: Array(5).fill(ONE_LEVEL), buttons: ['a', 'b', 'c', 'd'], ...keys });
  return play(config, makeImages([5], names), 1, 'C'.repeat(TRIALS)).steps.map(
    ({ trial }) => trial.stimulus.name,
  );
}

/** Returns the share of trials whose answer is that of the trial so many before. */
const repeatsAfter = (answers, lag) => mean(answers.slice(lag).map((one, at) => Number(one === answers[at])));

test.for([2, 4])('with %i answers, independent sampling repeats one as often as chance would', (count) => {
  const names = range(1, count).map((answer) => `${answer}_1.png`);
  const answers = namesShown(names, { sampling: 'independent' }).map(correctButton);
  expect(answers).toHaveLength(TRIALS);
  for (const lag of [1, 2, 3, 4]) expect(Math.abs(repeatsAfter(answers, lag) - 1 / count)).toBeLessThan(0.03);
  expect(repeatsAfter(namesShown(names, {}).map(correctButton), 1)).toBeLessThan(1 / count - 0.15);
});

test('an answer with more pictures is no likelier, and each of its pictures is used', () => {
  const names = ['1_1.png', '2_1.png', '2_2.png', '2_3.png'];
  const shown = namesShown(names, { sampling: 'independent' });
  const shares = names.map((name) => mean(shown.map((one) => Number(one === name))));
  for (const [at, share] of [1 / 2, 1 / 6, 1 / 6, 1 / 6].entries())
    expect(Math.abs(shares[at] - share)).toBeLessThan(0.03);
});

test('neighbouring seeds begin with unrelated conditions and answers', () => {
  const conditions = range(1, 4).map((name) => ({ name }));
  const config = makeTest({ staircases: [ONE_LEVEL], conditions, sampling: 'independent' });
  const firsts = range(0, 1999).map((seed) => start(config, makeImages([5]), seed).trial);
  expect(
    Math.abs(
      repeatsAfter(
        firsts.map(({ condition }) => condition),
        1,
      ) -
        1 / 4,
    ),
  ).toBeLessThan(0.04);
  expect(
    Math.abs(
      repeatsAfter(
        firsts.map(({ stimulus }) => stimulus.name),
        1,
      ) -
        1 / 2,
    ),
  ).toBeLessThan(0.04);
});

test('balanced is the default, so to write it changes nothing', () => {
  const keys = { staircases: [ONE_LEVEL] };
  expect(makeTest({ ...keys, sampling: 'balanced' })).toEqual(makeTest(keys));
});
