// The keys that arrange a trial, by themselves and beside recipes.
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseParticipant } from '../../../src/engine/config/parse.js';
import { parseStudy } from '../../../src/engine/config/study-file.js';
import { settingsHash } from '../../../src/engine/formats/settings-hash.js';
import { imageSetsOf } from '../../../src/engine/image-set.js';
import { recipeLookup } from '../../../src/engine/model/recipe-facts.js';
import { appLimitations } from '../../../src/engine/original/app.js';
import { faultsIn, FIGURE_4, makeTest, range } from '../../support/engine.js';
import { DRIFT, GABOR, GABORS, LANDOLT } from '../../support/known-recipes.js';

const MOCS = { mocs: { levels: { 1: 1 } } };
const SIDES = [{ at: ['-300px', 0] }, { at: ['300px', 0] }];
const EVEN = { ...FIGURE_4, correctToHarder: 1 };
const COMPARE = { task: 'compare', mocs: undefined };
const FOUR = ['Left', 'Up', 'Down', 'Right'];

test.for([
  [{ alternatives: [{ at: [0, 0] }], buttons: ['A'] }, 'one-alternative at alternatives:'],
  [{ alternatives: range(1, 27).map(() => ({})) }, 'list-too-long at alternatives:'],
  [{ extras: range(1, 27).map(() => ({})) }, 'list-too-long at extras:'],
  [{ alternatives: [{ onset: '1s' }, { onset: '0.5s' }] }, 'alternatives-out-of-order at - onset: 0.5s'],
  [{ alternatives: [{ onset: 700 }, {}] }, 'duration-without-unit at - onset: 700'],
  [{ alternatives: [{}, { at: ['1deg', 0] }] }, 'no-distance at - at:'],
  [{ extras: [{ at: [0, '1deg'] }] }, 'no-distance at - at:'],
  [{ screen: '2266x1488', alternatives: [{}, { at: ['1cm', 0] }] }, 'wrong-ppi at screen: 2266x1488'],
  [{ alternatives: [...SIDES, {}] }, 'buttons-and-alternatives at buttons:'],
  [{ alternatives: SIDES.toReversed() }, 'buttons-and-alternatives at - Left'],
  [
    { alternatives: [{}, { onset: '1s' }], buttons: ['Second', 'First'] },
    'buttons-and-alternatives at - Second',
  ],
  [
    { alternatives: [{}, { onset: '1s' }], buttons: ['Interval 2', 'Interval 1'] },
    'buttons-and-alternatives at - Interval 2',
  ],
  [
    { alternatives: SIDES, buttons: [{ text: 'Left', key: 'right' }, 'Right'] },
    'buttons-and-alternatives at key: right',
  ],
  [{ reference: { images: 'noise' } }, 'no-alternatives at reference:'],
  [{ extras: [{ at: 'alternatives' }] }, 'no-alternatives at - at: alternatives'],
  [{ extras: [{ at: 'target' }] }, 'bad-choice at - at: target'],
  [{ extras: [{ at: ['1px'] }] }, 'bad-value at - at:'],
  [{ extras: [{ at: [3, 0] }] }, 'missing-unit at - 3'],
  [{ extras: [{ onset: -100 }] }, 'duration-without-unit at - onset: -100'],
  [{ extras: [{ duration: 0 }] }, 'bad-value at - duration: 0'],
  [{ extras: [{ images: 'a', recipe: 'b' }] }, 'images-and-recipe at - images: a'],
  [{ extras: [{ recipe: 'mask' }] }, 'unknown-recipe at - recipe: mask'],
  [
    { buttons: ['Seen'], catchTrials: { blank: '10%' }, extras: [{ level: 'same' }] },
    'blank-has-no-level at - level: same',
  ],
  [{ alternatives: SIDES, catchTrials: { blank: '10%' } }, 'blank-needs-one-button at blank: 10%'],
  [{ task: 'compare', catchTrials: { easy: '10%' } }, 'compare-with-catch-trials at catchTrials:'],
  [{ task: 'compare', buttons: ['A', 'B', 'C'] }, 'compare-needs-two at buttons:'],
  [
    { task: 'compare', buttons: undefined, alternatives: [...SIDES, {}] },
    'compare-needs-two at alternatives:',
  ],
  [{ ...COMPARE, staircases: [FIGURE_4] }, 'uneven-staircase at correctToHarder: 2'],
  [
    { ...COMPARE, staircases: [{ ...EVEN, easierSteps: [9, 9, 9, 9, 9, 9] }] },
    'uneven-staircase at easierSteps:',
  ],
  [{ ...COMPARE, staircases: [EVEN], estimate: 'lastSeen' }, 'uneven-staircase at estimate: lastSeen'],
  [{ ...COMPARE, zest: { min: 0, max: 9, guess: 0.5 } }, 'misplaced-key at guess: 0.5'],
  [{ answerBy: 'touch' }, 'nothing-to-touch at answerBy: touch'],
  [
    { answerBy: 'touch', alternatives: SIDES, timing: { stimulus: '1s' }, secondary: { buttons: ['T'] } },
    'touch-with-secondary at secondary:',
  ],
  [{ buttonStyle: 'compass' }, 'not-a-compass at buttonStyle: compass'],
  [
    { buttonStyle: 'compass', buttons: ['Up', 'Down', 'Left', 'Up left'] },
    'not-a-compass at buttonStyle: compass',
  ],
])('bad keys are refused at their line (%#)', ([keys, fault]) => {
  expect(faultsIn({ ...MOCS, ...keys })).toEqual([fault]);
});

test.for([
  [{ mask: 'noise' }, 'Did you mean "extras"?'],
  [{ alternatives: SIDES, reference: 'noise' }, 'The keys here are: images, recipe, level.'],
  [{ alternatives: [[0, 0], {}] }, 'The keys here are: at, onset.'],
  [{ alternatives: [{ onset: '-100ms' }, {}] }, "It can't be negative."],
])('a likely slip is given its remedy (%#)', ([keys, remedy]) => {
  const tests = [{ name: 'Slip', images: 'set', buttons: ['A', 'B'], ...MOCS, ...keys }];
  expect(parseParticipant(stringify({ tests }), 'p01.yaml').problems).toMatchObject([
    { hint: expect.stringContaining(remedy) },
  ]);
});

test.for([
  { alternatives: SIDES },
  { extras: [{}] },
  { task: 'compare' },
  { answerBy: 'touch', buttons: undefined },
  { buttonStyle: 'compass', buttons: FOUR },
])('the original app is never given %j', (keys) => {
  expect(appLimitations(makeTest({ ...MOCS, ...keys }), false).withheld).toHaveLength(1);
});

test('alternatives get numbered buttons and keys, and a touch anywhere gets Seen', () => {
  const buttonsOf = (keys) =>
    makeTest({ ...MOCS, buttons: undefined, ...keys }).buttons.map(({ text, key, height }) => [
      text,
      key,
      height,
    ]);
  expect(buttonsOf({ alternatives: SIDES })).toEqual([
    ['1', '1', 88],
    ['2', '2', 88],
  ]);
  expect(buttonsOf({ alternatives: SIDES, buttons: ['Left', 'Other'] })).toEqual([
    ['Left', 'arrowleft', 88],
    ['Other', '2', 88],
  ]);
  expect(buttonsOf({ answerBy: 'touch' })).toMatchObject([['Seen', ' ', expect.anything()]]);
});

const MASK = {
  ...GABOR,
  name: 'mask',
  design: 'mask',
  sets: [{ images: 'mask' }],
  levels: [0],
  scale: null,
  parameter: null,
  labels: [null],
};
const PEDESTALS = {
  ...GABORS,
  name: 'pedestals',
  sets: GABORS.sets.map((set) => ({ ...set, images: `p.${set.images}` })).toReversed(),
};
const RECIPES = [GABOR, GABORS, LANDOLT, MASK, PEDESTALS, { ...DRIFT, background: GABOR.background }];
const withRecipes = (keys, recipes = RECIPES) =>
  makeTest(
    { images: undefined, buttons: undefined, recipe: GABOR.name, zest: {}, ...keys },
    {},
    recipeLookup(recipes),
  );

describe('a compass', () => {
  const sideOf = ({ x, y, width, height }) =>
    [Math.sign(x + width / 2 - 512), Math.sign(384 - y - height / 2)].join();

  test('puts each arrow on the side that its label names, in any order and spelling', () => {
    const labels = ['↖', 'Down', 'upper right', '←', 'Bottom-left', 'Right', 'Top', 'Down right'];
    const { buttons } = makeTest({ ...MOCS, buttons: labels, buttonStyle: 'compass' });
    expect(buttons.map((button) => `${button.arrow} ${sideOf(button)} ${button.key}`)).toEqual([
      '315 -1,1 null',
      '180 0,-1 arrowdown',
      '45 1,1 null',
      '270 -1,0 arrowleft',
      '225 -1,-1 null',
      '90 1,0 arrowright',
      '0 0,1 arrowup',
      '135 1,-1 null',
    ]);
  });

  test("is the default for a recipe's four directions, however they are worded, unless the test says otherwise", () => {
    const arrowsOf = (keys) =>
      withRecipes({ recipe: LANDOLT.name, ...keys })
        .buttons.map(({ arrow }) => arrow ?? '-')
        .join();
    expect(arrowsOf({})).toBe('0,90,180,270');
    expect(arrowsOf({ buttons: ['Haut', 'Droite', 'Bas', 'Gauche'] })).toBe('0,90,180,270');
    expect(arrowsOf({ buttonStyle: 'large' })).toBe('-,-,-,-');
    expect(arrowsOf({ buttons: LANDOLT.labels.map((text, index) => ({ text, x: 200 * index })) })).toBe(
      '-,-,-,-',
    );
    expect(arrowsOf({ alternatives: SIDES })).toBe('-,-');
  });
});

describe('a reference or an extra that names a recipe', () => {
  const faultsWith = (keys, recipes = RECIPES) => {
    const text = stringify({ tests: [{ name: 'Test', recipe: GABOR.name, zest: {}, ...keys }] });
    const { problems } = parseParticipant(text, 'p01.yaml', null, recipeLookup(recipes));
    return problems.map(({ code, line }) => `${code} at ${text.split('\n')[line - 1].trim()}`);
  };

  test("gets the recipe's set of the same condition, whatever places the test adds", () => {
    const config = withRecipes({
      recipe: GABORS.name,
      conditions: [{ name: 'up' }, { name: 'down' }],
      extras: [{ recipe: 'pedestals', level: 'same' }],
    });
    const expected = GABORS.sets.map(({ images }, index) => ({
      images: `p.${images}`,
      conditions: [index, index + GABORS.sets.length],
    }));
    expect(config.extras[0].conditionSets).toEqual(expected.toReversed());
    expect(imageSetsOf(config)).toHaveLength(2 * GABORS.sets.length);
  });

  test.for([
    [{ recipe: 'maks' }, 'unknown-recipe at - recipe: maks'],
    [{ recipe: GABOR.name }, `no-level at - recipe: ${GABOR.name}`],
    [{ recipe: 'mask', level: 3 }, 'recipe-levels at level: 3'],
    [{ recipe: 'pedestals', level: 1 }, 'recipe-conditions at - recipe: pedestals'],
    [{ recipe: DRIFT.name, level: 1, duration: '1 frame' }, `recipe-movie at - recipe: ${DRIFT.name}`],
  ])('is refused as %j', ([extra, fault]) => {
    expect(faultsWith({ extras: [extra] })).toEqual([fault]);
  });

  test.for([{ background: '#101010' }, { distanceCm: 33 }, { ppi: 326 }])(
    'may not be drawn for %j',
    (other) => {
      const keys = { alternatives: SIDES, reference: { recipe: 'mask' } };
      expect(faultsWith(keys)).toEqual([]);
      expect(faultsWith(keys, [GABOR, { ...MASK, ...other }])).toEqual([
        expect.stringMatching(/^recipe-\w+ at recipe: mask/),
      ]);
    },
  );

  test('counts in settings by its design and its places in real units, and not by its pixels', () => {
    const keys = {
      alternatives: [{ at: ['-2deg', 0] }, { at: ['2deg', 0] }],
      reference: { recipe: 'mask' },
      extras: [{ recipe: 'mask', at: [0, '3deg'] }],
    };
    const hashOf = (changes, recipes = RECIPES, bundle = 'a') =>
      settingsHash(withRecipes({ ...keys, ...changes }, recipes), () => bundle);
    expect(
      hashOf(
        {},
        [GABOR, MASK].map((recipe) => ({ ...recipe, ppi: 326 })),
        'b',
      ),
    ).toBe(hashOf({}));
    const others = [
      hashOf({}, [GABOR, { ...MASK, design: 'other' }]),
      hashOf({}, [GABOR, { ...MASK, levels: [4] }]),
      hashOf({ alternatives: [{ at: ['-2deg', 0] }, { at: ['3deg', 0] }] }),
      hashOf({ alternatives: [{ at: ['-2deg', 0] }, { at: ['2deg', 0], onset: '1s' }] }),
      hashOf({ extras: [{ recipe: 'mask', at: [0, '4deg'] }] }),
      hashOf({ extras: [{ recipe: 'mask', at: 'stimulus' }] }),
      hashOf({ extras: [{ recipe: 'mask', at: 'centre' }] }),
      hashOf({ reference: { images: 'mask' } }),
      hashOf({ reference: { images: 'mask' } }, RECIPES, 'b'),
      hashOf({ task: 'compare' }),
    ];
    expect(new Set([hashOf({}), ...others]).size).toBe(11);
  });

  test('replaces the images of the reference in a shared test', () => {
    const shared = {
      name: 'Shared',
      recipe: GABOR.name,
      zest: {},
      alternatives: SIDES,
      reference: { images: 'own', level: 0 },
    };
    const study = parseStudy(stringify({ tests: [shared] }), 'study.yaml', recipeLookup(RECIPES));
    const { participant } = parseParticipant(
      stringify({ tests: [{ use: 'Shared', reference: { recipe: 'mask' } }] }),
      'p01.yaml',
      study,
    );
    expect(participant.tests[0].reference).toMatchObject({ images: 'mask', recipe: { name: 'mask' } });
  });
});
