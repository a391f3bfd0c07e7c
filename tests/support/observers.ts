// Model observers who should, and who should not, be given a threshold. A test and a benchmark both use them.
import { mixedSeed, randomFrom } from '../../src/engine/random.js';
import { answer, responseFor, start } from '../../src/engine/run/run.js';
import { forecast } from '../../src/engine/simulation/forecast.js';
import { mean } from '../../src/engine/statistics.js';
import { makeImages, makeTest, range } from './engine.js';

const PLACES_IN_MIDDLE = 10;
/** A staircase assumes no spread, so its observers are given this one. */
const STAIRCASE_SPREAD = 8;

/**
 * Returns the share of runs that are bounded or flagged for a guesser, and for observers two spreads past the easiest and
 * the hardest level. `middle` is the share that are bounded or called at chance, among observers in the middle half.
 */
export function sharesDoubted(keys, buttonCount, runs) {
  const buttons = range(1, buttonCount).map(String);
  const config = makeTest({ ...keys, buttons, timing: { responseWindow: '2s' } });
  const { procedure } = config;
  const { min, max } = procedure.staircases?.[0] ?? procedure;
  const { guess = 1 / buttonCount, spread = STAIRCASE_SPREAD } = procedure;
  const slope = mean([spread].flat());
  const sitting = (threshold, times, seed) =>
    forecast(config, { threshold, slope, guess, lapse: 0.02, rtMs: 800 }, { runs: times, seed });
  const middle = range(1, PLACES_IN_MIDDLE).map((place) => {
    const threshold = min + (max - min) * (0.25 + (0.5 * (place - 0.5)) / PLACES_IN_MIDDLE);
    const { endedAtLimit, atChance } = sitting(threshold, runs / PLACES_IN_MIDDLE, 1000 * place);
    // A run that is both counts twice, so this errs on the high side.
    return endedAtLimit + atChance;
  });
  return {
    guesser: sitting(max + 1e6, runs, 1).boundedOrFlagged,
    pastEasiest: sitting(max + 2 * slope, runs, 2).boundedOrFlagged,
    pastHardest: sitting(min - 2 * slope, runs, 3).boundedOrFlagged,
    middle: mean(middle),
  };
}

/** Sits a test with no catch trials. `chanceAt(condition, level)` is the chance of a correct answer. */
export function sitByChance(test, seed, chanceAt) {
  const random = randomFrom(mixedSeed(seed));
  const trials = [];
  const testSeed = random.draw();
  let run = start(test, makeImages(range(test.procedure.min, test.procedure.max), ['1_1.png']), testSeed);
  while (run.trial) {
    const { condition, stimulus } = run.trial;
    const verdict = random.fraction() < chanceAt(condition, Number(stimulus.level)) ? 'correct' : 'incorrect';
    trials.push({ condition: condition.name, level: stimulus.level, verdict, reactionMs: null });
    ({ run } = answer(run, responseFor(test, run.trial, verdict)));
  }
  return { trials, seed: testSeed };
}
