import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkTest } from '../../../src/engine/checks/check-test.js';
import { catalogue, imageSetOf } from '../../../src/engine/image-set.js';
import { reachableStates } from '../../../src/engine/procedures/staircase/reachable.js';
import { beginStaircase, stepStaircase } from '../../../src/engine/procedures/staircase/steps.js';
import { FIGURE_4, makeTest, play, range } from '../../support/engine.js';

const pairs = (levels) => levels.flatMap((level) => [`${level}/1_1.png`, `${level}/2_1.png`]);
const setOf = (paths, size = { width: 100, height: 100 }) =>
  catalogue(paths.map((path) => ({ path, ...size })));
const check = (keys, set) =>
  checkTest(
    makeTest({ sampling: 'independent', ...keys }),
    () => ({ catalogue: set, label: 'stimuli/glass' }),
    (at) => ({ path: at.join('.') }),
  );
const brief = (problems) => problems.map(({ severity, code, path }) => `${severity} ${code} ${path}`);

const rules = fc
  .record({
    range: fc.tuple(
      fc.integer({ min: -3, max: 12 }),
      fc.integer({ min: -3, max: 12 }),
      fc.integer({ min: -3, max: 12 }),
    ),
    steps: fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 4 }),
    correctToHarder: fc.integer({ min: 1, max: 3 }),
    wrongToEasier: fc.integer({ min: 1, max: 3 }),
    limitHits: fc.integer({ min: 1, max: 4 }),
  })
  .map(({ range: levels, ...rest }) => {
    const [min, start, max] = levels.toSorted((a, b) => a - b);
    return { min, start, max, ...rest };
  });

/** The fewest answers to each level, from a search of every state with nothing pruned. */
function bruteForce(rule) {
  const [fewest, seen] = [new Map(), new Set()];
  const queue = [[beginStaircase(rule), 0]];
  for (const [state, answers] of queue) {
    const key = JSON.stringify({ ...state, rule: null, trials: rule.maxTrials && state.trials });
    if (state.finished || seen.has(key)) continue;
    seen.add(key);
    if (!fewest.has(state.level)) fewest.set(state.level, answers);
    for (const correct of [true, false]) queue.push([stepStaircase(state, correct).staircase, answers + 1]);
  }
  return fewest;
}

const answersOf = (route) => (route ? [...answersOf(route.before), route.correct] : []);

describe('a staircase', () => {
  test('is found to reach just the levels that it can, each by a true and shortest run of answers', () => {
    const property = fc.property(rules, (rule) => {
      const fewest = new Map();
      for (const { level, route } of reachableStates(rule)) {
        const answers = answersOf(route);
        const end = answers.reduce(
          (state, correct) => stepStaircase(state, correct).staircase,
          beginStaircase(rule),
        );
        expect([end.level, end.finished]).toEqual([level, false]);
        if (!fewest.has(level)) fewest.set(level, answers.length);
      }
      expect(fewest).toEqual(bruteForce(rule));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('passes exactly when its set has every level that it can reach, and then never runs out of images', () => {
    const answers = fc.string({ unit: fc.constantFrom('C', 'W', 'T'), minLength: 60, maxLength: 60 });
    const property = fc.property(
      fc.array(rules, { minLength: 1, maxLength: 2 }),
      answers,
      fc.nat(),
      (staircases, given, seed) => {
        const levels = [...new Set(staircases.flatMap((rule) => [...bruteForce(rule).keys()]))];
        const set = setOf(pairs(levels));
        expect(check({ staircases }, set)).toEqual([]);
        expect(play(makeTest({ staircases }), imageSetOf(set), seed, given).run.error).toBeNull();
        const [gone] = levels.splice(seed % levels.length, 1);
        expect(check({ staircases }, setOf(pairs(levels)))).toMatchObject([
          { message: expect.stringContaining(`reach level ${gone},`) },
        ]);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 100 });
  });

  test('with a missing level is told how it gets there', () => {
    const levels = range(0, 50)
      .map((half) => 2 * half)
      .filter((level) => level !== 54);
    expect(check({ staircases: [FIGURE_4] }, setOf(pairs(levels)))).toEqual([
      {
        severity: 'error',
        code: 'missing-level',
        path: 'staircases.0',
        message: '"Test" can reach level 54, but stimuli/glass has no folder 54',
        hint: 'It gets there from 50 after the answers: wrong, correct, correct. Add the folder, or change steps.',
      },
    ]);
  });

  test('with many missing levels names each, in few problems', () => {
    const problems = check({ staircases: [FIGURE_4] }, setOf(pairs(['050'])));
    expect(problems).toHaveLength(11);
    expect(problems[0].hint).toContain('Rename the folder 050 to 50');
    expect(problems[10].hint.match(/^ {2}\d+, from 50 after: /gm)).toHaveLength(41);
  });

  test('of enormous range or length is refused, not explored to its end', () => {
    const wide = { ...FIGURE_4, min: -1e6, max: 1e6, steps: Array(1000).fill(1) };
    expect(check({ staircases: [wide] }, setOf(pairs([50]))).at(-1).message).toContain(
      'at least 190 more levels',
    );
    const long = { ...FIGURE_4, steps: Array(1000).fill(2), correctToHarder: 1000, wrongToEasier: 1000 };
    expect(brief(check({ staircases: [long] }, setOf(pairs(range(0, 100)))))).toEqual([
      'error staircase-too-long staircases',
    ]);
  });
});

const STILLS = pairs(['low']);
const MOVIES = ['1_1', '2_1'].flatMap((name) => range(1, 8).map((frame) => `low/${name}/${frame}.png`));
const SECONDARY = { secondary: { buttons: ['T', 'L'] }, timing: { stimulus: '200ms' } };
const SECONDARY_IMAGES = ['secondaryImage1.png', 'secondaryImage2.png'];
const ONE_BUTTON = { mocs: undefined, staircases: [{ ...FIGURE_4, min: 50, max: 50 }], buttons: ['Seen'] };

test.each([
  ['nothing wrong', { screen: '100x100', timing: { stimulus: '16.7ms', gap: '0.5s' } }, STILLS, []],
  [
    'a MOCS level with no folder',
    { mocs: { levels: { low: 1, High: 1 } } },
    STILLS,
    ['error missing-level mocs.levels.High'],
  ],
  ['an answer with no button', {}, [...STILLS, 'low/3_1.png'], ['error answer-without-button buttons']],
  ['such an answer only at a level that it never shows', {}, [...STILLS, 'high/3_1.png'], []],
  [
    'a button that is never right',
    { buttons: ['A', 'B', 'C'] },
    STILLS,
    ['warning button-never-correct buttons.2'],
  ],
  ['two buttons with one text', { buttons: ['A', 'A'] }, STILLS, ['warning repeated-button-text buttons.1']],
  ['no days', { days: [] }, STILLS, ['warning no-days days']],
  ['a page of instructions', { buttons: ['OK'] }, ['low/1_1.png'], []],
  [
    'a flash to detect that never times out',
    { buttons: ['Seen'], timing: { stimulus: '200ms' } },
    ['low/1_1.png'],
    ['warning always-correct timing.responseWindow'],
  ],
  ['a survey question', { buttons: ['A', 'B', 'C'] }, ['low/1_1.png'], []],
  [
    'a one-button staircase that never times out',
    ONE_BUTTON,
    ['50/1_1.png'],
    ['error no-response-window timing.responseWindow'],
  ],
  [
    'a one-button staircase that does',
    { ...ONE_BUTTON, timing: { responseWindow: '2s' }, pauseAfter: 8 },
    ['50/1_1.png'],
    [],
  ],
  [
    'buttons that come after the timeout',
    { timing: { responseWindow: '1s', buttonDelay: '1s' } },
    STILLS,
    ['error no-time-to-answer timing.responseWindow'],
  ],
  [
    'a timeout during the stimulus',
    { timing: { responseWindow: '1s', stimulus: '2s' } },
    STILLS,
    ['warning stimulus-cut-short timing.responseWindow'],
  ],
  ['part of a frame', { timing: { stimulus: '110ms' } }, STILLS, ['warning partial-frame timing.stimulus']],
  [
    'more jitter than gap',
    { timing: { gapJitter: '1s' } },
    STILLS,
    ['warning jitter-over-gap timing.gapJitter'],
  ],
  ['a movie that just fits', { timing: { stimulus: '400ms' }, movie: { frameTime: '3 frames' } }, MOVIES, []],
  [
    'a movie cut short',
    { timing: { stimulus: '350ms' }, movie: { frameTime: '50ms' } },
    MOVIES,
    ['warning movie-truncated timing.stimulus'],
  ],
  [
    'uneven movie frames',
    { movie: { frameTime: '40ms' } },
    MOVIES,
    ['warning partial-frame movie.frameTime'],
  ],
  ['buttons that only touch', { buttons: ['A', { text: 'B', x: 337 }] }, STILLS, []],
  [
    'buttons that overlap',
    { buttons: ['A', { text: 'B', x: 336 }] },
    STILLS,
    ['warning buttons-overlap buttons.1'],
  ],
  ['a button under Exit', { exitButton: { x: 240, y: 700 } }, STILLS, ['warning buttons-overlap buttons.0']],
  [
    'a button off the screen',
    { buttons: ['A', { text: 'B', y: 740 }] },
    STILLS,
    ['warning button-off-screen buttons.1'],
  ],
  ['a stimulus larger than its screen', { screen: '100x99' }, STILLS, ['warning larger-than-screen screen']],
  ['one picture button of two', {}, [...STILLS, 'button1.png'], ['warning missing-button-picture buttons']],
  ['a whole secondary task', SECONDARY, [...STILLS, ...SECONDARY_IMAGES], []],
  [
    'a secondary image missing',
    SECONDARY,
    [...STILLS, SECONDARY_IMAGES[0]],
    ['error missing-secondary-image secondary'],
  ],
  [
    'one secondary picture button of two',
    SECONDARY,
    [...STILLS, ...SECONDARY_IMAGES, 'secondaryButton2.png'],
    ['warning missing-button-picture secondary.buttons'],
  ],
  [
    'a timeout before the secondary question',
    { ...SECONDARY, timing: { stimulus: '200ms', responseWindow: '700ms' } },
    [...STILLS, ...SECONDARY_IMAGES],
    ['error no-time-to-answer timing.responseWindow'],
  ],
])('a test with %s gets the right problems', (_, keys, files, expected) => {
  expect(brief(check({ mocs: { levels: { low: 4 } }, ...keys }, setOf(files)))).toEqual(expected);
});

test('a MOCS level spelt unlike its folder is pointed to it', () => {
  expect(check({ mocs: { levels: '0.50:2' } }, setOf(pairs(['0.5'])))[0].hint).toContain(
    'Did you mean "0.5"?',
  );
});
