import { expect, test } from 'vitest';
import { loadEveryStrategy, loadStrategy } from '../../../src/engine/procedures/load-strategy.js';
import { PROCEDURES } from '../../../src/engine/procedures/registry.js';
import { lookAhead } from '../../../src/engine/run/look-ahead.js';
import { advanceRun, beginRun } from '../../../src/engine/run/loop.js';
import { responseFor } from '../../../src/engine/run/responses.js';
import { answer, start } from '../../../src/engine/run/run.js';
import { makeImages, makeTest, play, range, strategyOf } from '../../support/engine.js';

const IMAGES = makeImages(range(0, 9), ['1_1.png']);
const DETECTION = { buttons: ['Seen'], timing: { responseWindow: '1s' }, mocs: { levels: { 9: 6 } } };

test('the player loads the very strategy that the rest of psypad runs', async () => {
  for (const [method, { strategy }] of Object.entries(PROCEDURES))
    expect(await loadStrategy({ method })).toBe(strategy);
  expect(new Set(await loadEveryStrategy()).size).toBe(Object.keys(PROCEDURES).length);
});

test('the loop runs a strategy whose conditions inform each other, and adds catch trials to it', () => {
  // The conditions take turns at one level, which each correct answer lowers.
  const sharedLevel = {
    begin: () => ({ level: 9, trials: 0 }),
    done: ({ trials }) => trials / 4,
    next: ({ level, trials }, samplers) => ({
      condition: trials % 2,
      choice: { stimulus: samplers.of(undefined).sample(String(level)), staircase: null, total: 4 },
    }),
    update: ({ level, trials }, _trial, correct) => ({
      state: { level: level - Number(correct), trials: trials + 1 },
      milestones: [],
    }),
  };
  const config = makeTest({
    ...DETECTION,
    conditions: [{ name: 'a' }, { name: 'b' }],
    catchTrials: { blank: '50%' },
  });
  const trials = [];
  let run = beginRun(sharedLevel, config, IMAGES, 1);
  while (run.trial) {
    trials.push(run.trial);
    run = advanceRun(sharedLevel, run, responseFor(config, run.trial, 'correct')).run;
  }
  const real = trials.filter((trial) => !trial.catch);
  expect(real.map(({ condition, stimulus }) => condition.name + stimulus.level)).toEqual([
    'a9',
    'b8',
    'a7',
    'b6',
  ]);
  expect(trials.length).toBeGreaterThan(real.length);
});

test("a blank borrows the next trial's stimulus, so that it is timed like any other", () => {
  const config = makeTest({ ...DETECTION, catchTrials: { blank: '50%' } });
  const { run } = play(config, IMAGES, 1, 'C');
  expect(run.trial.catch).toBe('blank');
  expect(lookAhead(strategyOf(config), run)).toMatchObject({
    trial: { catch: 'blank', stimulus: { level: '9', name: '1_1.png' } },
    due: [{ set: 'set', path: '9/1_1.png' }],
  });
});

test('a questionnaire starts as a run that is over', () => {
  const questions = [{ name: 'pain', text: 'Pain?', choices: ['No', 'Yes'] }];
  const run = start(makeTest({ images: undefined, buttons: undefined, questions }), {}, 1);
  expect(run).toMatchObject({ trial: null, error: null });
  expect(() => answer(run, { kind: 'timeout' })).toThrow('The test is over');
});
