import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { checkTest } from '../../../src/engine/checks/check-test.js';
import { parseParticipant } from '../../../src/engine/config/parse.js';
import { parseStudy } from '../../../src/engine/config/study-file.js';
import { catalogue } from '../../../src/engine/image-set.js';
import { summaryOf } from '../../support/cases.js';
import { faultsIn, FOUR_TWO, makeImages, makeTest, range } from '../../support/engine.js';
import { sit } from '../../support/logs.js';
import { contrastKeys } from '../../support/model-curves.js';
import { PERIMETRY } from '../../support/model-fields.js';

const ZEST = { ...PERIMETRY, zest: { min: 0, max: 20 }, pauseAfter: 8, exitButton: false, answerBy: 'touch' };
const placesOf = (conditions, keys = {}, participant = {}) =>
  makeTest({ ...ZEST, conditions, ...keys }, participant).conditions;
const blindSpotsOf = (conditions) => conditions.filter(({ blindSpot }) => blindSpot).map(({ name }) => name);
const LEFT_EYE = ['(-15, 3)', '(-15, -3)'];

test("the 24-2 has a perimeter's rows, and the 10-2 its 68 places", () => {
  const places = placesOf({ grid: '24-2', eye: 'right' });
  const rows = [21, 15, 9, 3, -3, -9, -15, -21].map((y) => {
    const xs = places.filter(({ degrees }) => degrees[1] === y).map(({ degrees }) => degrees[0]);
    return `${xs[0]} to ${xs.at(-1)}: ${xs.length}`;
  });
  const upper = ['-9 to 9: 4', '-15 to 15: 6', '-21 to 21: 8', '-27 to 21: 9'];
  expect(rows).toEqual([...upper, ...upper.toReversed()]);
  expect(blindSpotsOf(places)).toEqual(['(15, 3)', '(15, -3)']);
  const central = placesOf({ grid: '10-2' }).map(({ name }) => name);
  expect([central.length, central.includes('(9, 1)'), central.includes('(9, 3)')]).toEqual([68, true, false]);
});

test('a place is hypot(x, y) degrees from fixation, along its meridian', () => {
  for (const { at, degrees } of placesOf({ grid: '24-2', eye: 'right' })) {
    const angle = (Math.atan(((Math.hypot(at.x, at.y) / 264) * 2.54) / 20) * 180) / Math.PI;
    expect(angle).toBeCloseTo(Math.hypot(...degrees), 1);
    expect(Math.atan2(at.y, at.x)).toBeCloseTo(Math.atan2(degrees[1], degrees[0]), 2);
  }
});

describe('the eye', () => {
  test("a left eye's grid is the mirror image of a right eye's", () => {
    const [left, right] = ['left', 'right'].map((eye) => placesOf({ grid: '24-2', eye }));
    expect(left.map(({ at }) => `${-at.x},${at.y}`).sort()).toEqual(
      right.map(({ at }) => `${at.x},${at.y}`).sort(),
    );
    expect(blindSpotsOf(left)).toEqual(LEFT_EYE);
  });

  test("it follows the test's factor, or else the participant's", () => {
    expect(blindSpotsOf(placesOf({ grid: '24-2' }, { factors: { Eye: 'OS' } }))).toEqual(LEFT_EYE);
    expect(blindSpotsOf(placesOf({ grid: '24-2' }, {}, { factors: { eye: 'left' } }))).toEqual(LEFT_EYE);
    const both = placesOf({ grid: '24-2' }, { factors: { eye: 'left' } }, { factors: { eye: 'right' } });
    expect(blindSpotsOf(both)).toEqual(LEFT_EYE);
  });

  test('a shared test may leave it to each participant, who is warned if nothing says', () => {
    const shared = { name: 'Field', images: 'set', ...ZEST, conditions: { grid: '24-2' } };
    const study = parseStudy(stringify({ tests: [shared] }), 'study.yaml');
    const parsed = (text) => parseParticipant(`${text}\ntests: [{ use: Field }]`, 'p01.yaml', study);
    expect([study.problems, parsed('factors: { eye: L }').problems]).toEqual([[], []]);
    expect(blindSpotsOf(parsed('factors: { eye: L }').participant.tests[0].conditions)).toEqual(LEFT_EYE);
    expect(parsed('').problems).toMatchObject([{ severity: 'warning', code: 'grid-eye' }]);
  });
});

test.for([
  [{ conditions: { grid: '24-2', eye: 'left' }, factors: { eye: 'right' } }, 'grid-eye at eye: left'],
  [{ conditions: { grid: '24-2' }, factors: { eye: 'both' } }, 'grid-eye at grid: 24-2'],
  [{ conditions: '10-2' }, 'wrong-form at conditions: 10-2'],
  [{ conditions: { grid: '30-2' } }, 'bad-choice at grid: 30-2'],
  [{ conditions: { grid: '10-2', eyes: 'left' } }, 'unknown-key at eyes: left'],
  [{ conditions: { grid: '10-2' }, distance: undefined }, 'no-distance at grid: 10-2'],
  [{ conditions: { grid: '10-2' }, screen: '2266x1488' }, 'wrong-ppi at screen: 2266x1488'],
])('%j is an error at its line', ([keys, fault]) => {
  expect(faultsIn({ ...ZEST, ...keys })).toEqual([fault]);
});

test("under any procedure, the blind spot is no part of the test's mean, status or flags, and has no easy trial", () => {
  const keys = { staircases: [FOUR_TWO], estimate: 'lastSeen', catchTrials: { easy: '50%' } };
  const config = makeTest({ ...PERIMETRY, ...keys, conditions: { grid: '24-2', eye: 'right' } });
  let hasSlipped = false;
  const { text } = sit(config, makeImages(range(0, 36), ['1_1.png']), ({ condition, stimulus }) => {
    const seen = condition.blindSpot ? !hasSlipped : Number(stimulus.level) <= 26;
    hasSlipped ||= condition.blindSpot;
    return { verdict: seen ? 'correct' : 'timeout' };
  });
  const summary = summaryOf(text);
  expect(summary).toMatchObject({
    threshold: 26,
    status: 'complete',
    flags: [],
    reliability: { easy: { failed: 0 } },
  });
  expect(summary.conditions.filter(({ blindSpot }) => blindSpot).map(({ status }) => status)).toContain(
    'limit',
  );
  expect(summary.conditions[0]).toMatchObject({ name: '(-9, 21)', degrees: [-9, 21] });
});

describe('validate', () => {
  const spots = catalogue(range(0, 20).map((level) => ({ path: `${level}/1_1.png`, width: 30, height: 30 })));
  const problemsOf = (keys) =>
    checkTest(
      makeTest({ ...ZEST, ...keys }),
      () => ({ catalogue: spots, label: 'set' }),
      (path) => ({ path: path.join('.') }),
    );

  test("gives one error for a grid that doesn't fit, with the greatest distance at which it does", () => {
    const errorsAt = (distance) =>
      problemsOf({ conditions: { grid: '24-2', eye: 'left' }, distance, screen: '2360x1640' }).filter(
        ({ severity }) => severity === 'error',
      );
    expect(errorsAt('33cm')).toMatchObject([
      { path: 'conditions.grid', hint: 'It fits from 19cm or nearer.' },
    ]);
    expect([errorsAt('19cm').length, errorsAt('20.5cm').length]).toEqual([0, 1]);
  });

  test('gives the most area that a flat screen takes off a stimulus, if that is over 10%', () => {
    const at = (...angles) => ({
      conditions: angles.map((angle) => ({ name: `at ${angle}`, at: [`${angle}deg`, 0] })),
    });
    expect(problemsOf(at(5, 15))).toEqual([]);
    expect(problemsOf(at(5, -20, 16))).toMatchObject([
      {
        code: 'flat-screen',
        path: 'conditions.1.at',
        message: expect.stringMatching(/"at -20" 20\.0° .* 17% off/),
      },
    ]);
    const sides = { alternatives: [{ at: [0, 0] }, { at: ['20deg', 0] }], buttons: undefined };
    expect(problemsOf(sides).map(({ code }) => code)).toContain('flat-screen');
  });

  test('warns of a csf that has one button and no blanks, one set for all frequencies, or a spread in log units', () => {
    const { scale, conditions } = contrastKeys();
    const csf = {
      zest: undefined,
      harder: 'lower',
      scale,
      conditions,
      csf: { min: 0, max: 20, spread: 0.2 },
    };
    expect(problemsOf(csf).map(({ code }) => code)).toEqual([
      'too-few-blanks',
      'csf-spread',
      'csf-same-pictures',
    ]);
  });

  test('warns of a field that has no blanks', () => {
    const field = { zest: undefined, field: { min: 0, max: 20, typical: 15 }, conditions: { grid: '10-2' } };
    expect(problemsOf(field).map(({ code }) => code)).toEqual(['too-few-blanks']);
    expect(problemsOf({ ...field, catchTrials: { blank: '10%' } })).toEqual([]);
  });
});
