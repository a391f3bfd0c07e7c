// Seeded model observers, for measuring how often a fit's interval holds the truth, and how often a fit is refused.
import { readFileSync } from 'node:fs';
import { chanceCorrect, CURVES } from '../../src/engine/analysis/fit/sigmoids.js';
import { summarizeLevels, tallyLevels } from '../../src/engine/analysis/levels.js';
import { fitSettingsOf } from '../../src/engine/analysis/summary.js';
import { chanceOf, taskWith } from '../../src/engine/model/task.js';
import { simulateRun } from '../../src/engine/simulation/observer.js';
import { makeTest, range } from './engine.js';

const pick = (choices, random) => choices[Math.floor(random.fraction() * choices.length)];

/** What a fit takes, from the number correct at each level. `presented` is one number, or one for each level. */
export const fitData = (levels, correct, presented, buttons = 2) => ({
  buttons,
  levels: levels.map((level, index) => ({
    level: String(level),
    presented: presented[index] ?? presented,
    correct: correct[index],
  })),
});

/** What a fit takes, from a file of counts in `fixtures/cases`, for a test with two buttons. */
export function countsIn(name) {
  const text = readFileSync(new URL(`../../fixtures/cases/${name}`, import.meta.url), 'utf8');
  const rows = text.trim().split('\n').slice(1);
  return fitData(...[0, 1, 2].map((column) => rows.map((row) => Number(row.split(',')[column]))));
}

/** The counts of an observer who answers by the function `truth`, with so many trials at each level. */
export function sampleLevels(truth, levels, presented, random) {
  const chance = chanceCorrect(truth);
  return levels.map((level) => {
    const p = chance(level);
    const correct = Array.from({ length: presented }).filter(() => random.fraction() < p).length;
    return { level: String(level), presented, correct };
  });
}

/**
 * One run of constant stimuli, by default at levels 1 to 6. Whatever else is not given is drawn: 1, 2 or 4 buttons, any
 * curve, a lapse rate up to 4%, and a threshold from 2.5 to 4.5, which is exactly on a level in a fifth of runs.
 */
export function constantRun({ widths, trials, buttons: given, levels = range(1, 6), ...fixed }, random) {
  const buttons = given ?? pick([1, 2, 4], random);
  const truth = {
    curve: pick(CURVES, random),
    threshold: random.fraction() < 0.2 ? pick([3, 4], random) : 2.5 + 2 * random.fraction(),
    width: pick(widths, random),
    lapse: pick([0, 0.02, 0.04], random),
    guess: chanceOf(taskWith(buttons)),
    ...fixed,
  };
  return { truth, data: { buttons, levels: sampleLevels(truth, levels, trials, random) } };
}

/** One run of a comparison at levels 1 to 8, by an observer who lapses as often at both ends. */
export function comparisonRun({ trials, widths = [2, 3.5, 5] }, random) {
  const lapse = pick([0, 0.02, 0.04], random);
  const truth = {
    curve: 'normal',
    threshold: 3.5 + 2 * random.fraction(),
    width: pick(widths, random),
    lapse,
    guess: lapse,
  };
  return {
    truth,
    data: { task: 'compare', buttons: 2, levels: sampleLevels(truth, range(1, 8), trials, random) },
  };
}

/** Returns a function that gives the counts of a test with these keys, sat so many times and pooled, on levels 0 to 40. */
export function adaptiveRuns(keys, sittings = 1) {
  const tests = [['Seen'], ['Left', 'Right'], ['Up', 'Down', 'Left', 'Right']].map((buttons) =>
    makeTest({ ...keys, buttons, timing: { stimulus: '200ms', responseWindow: '1500ms' } }),
  );
  return (random) => {
    const test = pick(tests, random);
    const observer = {
      threshold: 12 + 16 * random.fraction(),
      slope: pick([0.5, 1, 2, 4], random),
      lapse: pick([0, 0.02, 0.04], random),
      guess: chanceOf(taskWith(test.buttons.length), pick([0, 0.03], random)),
      rtMs: 500,
    };
    const trials = range(1, sittings).flatMap(() => simulateRun(test, observer, random).trials);
    const data = { levels: summarizeLevels(tallyLevels(trials)), ...fitSettingsOf(test) };
    return { truth: { ...observer, curve: 'normal' }, data };
  };
}
