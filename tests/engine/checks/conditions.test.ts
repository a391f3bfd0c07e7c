import { expect, test } from 'vitest';
import { checkTest } from '../../../src/engine/checks/check-test.js';
import { catalogue } from '../../../src/engine/image-set.js';
import { FIGURE_4, makeTest, range } from '../../support/engine.js';

const setOf = (levels) =>
  catalogue(
    levels.flatMap((level) =>
      [1, 2].map((button) => ({ path: `${level}/${button}_1.png`, width: 48, height: 48 })),
    ),
  );
const SETS = {
  set: setOf(range(0, 9)),
  gappy: setOf([0, 1, 2, 9]),
  contrasts: setOf([0.02, 0.04, 0.08]),
  bare: catalogue([]),
};
const check = (keys) =>
  checkTest(
    makeTest({ zest: { min: 0, max: 9 }, sampling: 'independent', ...keys }),
    (label) => ({ catalogue: SETS[label], label }),
    (at) => ({ path: at.join('.') }),
  );
const brief = (keys) => check(keys).map(({ severity, code, path }) => `${severity} ${code} ${path}`);

test("each condition's own set must have the levels, and an unshown set needs none", () => {
  expect(check({ conditions: [{ name: 'a' }, { name: 'b', images: 'gappy' }] })).toMatchObject([
    { message: expect.stringContaining('gappy lacks 6 levels: 3, 4') },
  ]);
  expect(brief({ images: 'bare', conditions: [{ name: 'a', images: 'set' }] })).toEqual([]);
});

test('a place must fit on the screen to the pixel, and not lie under a button', () => {
  const at = (...place) => ({ conditions: [{ name: 'a', at: place.map((pixels) => `${pixels}px`) }] });
  expect([brief(at(-1000, 744)), brief({ ...at(1001, 0), screen: '2732x2048' })]).toEqual([[], []]);
  for (const place of [at(1001, 0), at(-1001, 0), at(0, 745)])
    expect(brief(place)).toEqual(['error place-off-screen conditions.0.at']);
  expect(brief(at(-450, -670))).toEqual(['warning place-under-button conditions.0.at']);
});

test.for([{}, { zest: undefined, staircases: [{ ...FIGURE_4, start: 1, max: 3 }] }])(
  'folders named by value are told that levels are whole numbers (%#)',
  (keys) => {
    expect(check({ images: 'contrasts', ...keys })[0].hint).toMatch(
      /whole numbers, and the set has 0.02, 0.04, 0.08.*scale/,
    );
  },
);

test.for([
  [{ buttons: ['Seen'] }, 'error no-response-window timing.responseWindow'],
  [{ zest: { min: 0, max: 2 } }, 'error no-trials zest'],
  [
    {
      zest: undefined,
      staircases: [{ ...FIGURE_4, start: 5, max: 20, steps: [1], maxTrials: 2 }],
      catchTrials: { easy: '10%' },
    },
    'error missing-level catchTrials.easy',
  ],
  [
    { buttons: ['The pattern that I saw was leaning over to the left', 'Right'] },
    'warning label-too-long buttons.0',
  ],
  [{ progress: true }, 'warning no-time-for-progress progress'],
])('%j is caught', ([keys, problem]) => {
  expect(brief(keys)).toContain(problem);
});

test('large buttons hold a long label, and keep clear of each other', () => {
  for (const count of [2, 3, 4]) {
    const buttons = range(1, count).map((n) => `The pattern that I saw was leaning over to the left ${n}`);
    expect(
      brief({ buttons, buttonStyle: 'large' }).filter((problem) => !problem.includes('never-correct')),
    ).toEqual([]);
  }
});
