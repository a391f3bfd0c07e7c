// Alternatives, references and extras against the pictures that they show.
import { expect, test } from 'vitest';
import { checkTest } from '../../../src/engine/checks/check-test.js';
import { catalogue } from '../../../src/engine/image-set.js';
import { makeTest, range } from '../../support/engine.js';

/** A set with a `side` for its pictures, or one for each level. It has stills unless it is given `frames`. */
function setOf({ side = 200, levels = [1, 2], frames = 0, variants = 1, top = [], answers = [] }) {
  const files = levels.flatMap((level, index) =>
    range(1, variants)
      .flatMap((name) =>
        frames
          ? range(1, frames).map((frame) => `${level}/1_${name}/${frame}.png`)
          : `${level}/${answers[index] ?? 1}_${name}.png`,
      )
      .map((path) => ({ path, width: side[index] ?? side, height: side[index] ?? side })),
  );
  return catalogue([...files, ...top.map((path) => ({ path, width: 0, height: 0 }))]);
}

function problemsOf(keys, { set = {}, other = {} } = {}) {
  const config = makeTest({
    buttons: undefined,
    mocs: { levels: { 1: 2, 2: 2 } },
    timing: { stimulus: '200ms' },
    ...keys,
  });
  const sets = { set: setOf(set), other: setOf({ levels: [0], ...other }) };
  return checkTest(
    config,
    (name) => ({ catalogue: sets[name], label: name, isOpaque: other.isOpaque }),
    (path) => ({ path: path.join('.') }),
  );
}

const apart = (x, y = 0) => ({ alternatives: [{ at: [`${-x}px`, `${y}px`] }, { at: [`${x}px`, `${y}px`] }] });
const after = (onset) => ({ alternatives: [{}, { onset }] });
const REFERENCE = { ...apart(400), reference: { images: 'other' } };
const masked = (at) => ({ extras: [{ images: 'other', at, onset: '100ms' }] });
const TOUCH = { answerBy: 'touch' };
const SEEN = { buttons: ['Seen'], timing: { stimulus: '200ms', responseWindow: '2s' } };
const MARKED = { set: { top: ['on.wav'] } };

test.for([
  ['pictures that just touch', apart(100), {}, []],
  ['pictures that overlap', apart(99), {}, ['error alternatives-overlap alternatives.1']],
  [
    'a larger reference that overlaps',
    { ...REFERENCE, ...apart(100), task: 'compare' },
    { other: { side: 300 } },
    ['error alternatives-overlap alternatives.1'],
  ],
  ['intervals back to back', after('12 frames'), MARKED, []],
  ['intervals that overlap', after('11 frames'), MARKED, ['error alternatives-overlap alternatives.1']],
  [
    'intervals that never end',
    { ...after('1s'), timing: {} },
    MARKED,
    ['error alternatives-overlap alternatives.1'],
  ],
  [
    'intervals of movies that end',
    { ...after('1s'), timing: {} },
    { set: { frames: 60, top: ['on.wav'] } },
    [],
  ],
  ['intervals that nothing marks', after('1s'), {}, ['warning unmarked-intervals alternatives']],
  ['an onset between frames', after('510ms'), MARKED, ['warning partial-frame alternatives.1.onset']],
  ['intervals to touch', { ...after('1s'), ...TOUCH }, MARKED, ['error too-close-to-touch alternatives.1']],
  ['small pictures 44 points apart', { ...apart(44), ...TOUCH }, { set: { side: 20 } }, []],
  [
    'small pictures any closer',
    { ...apart(43), ...TOUCH },
    { set: { side: 20 } },
    ['error too-close-to-touch alternatives.1'],
  ],
  [
    'a picture to touch beside Exit',
    { ...apart(800, 500), ...TOUCH },
    {},
    ['error exit-near-alternative alternatives.1'],
  ],
  ['the same with no Exit', { ...apart(800, 500), ...TOUCH, exitButton: false }, {}, []],
  [
    'alternatives off the screen',
    apart(950),
    {},
    ['error place-off-screen alternatives.0.at', 'error place-off-screen alternatives.1.at'],
  ],
  ['alternatives under the buttons', apart(400, -500), {}, ['warning place-under-button alternatives.0.at']],
  ['the same, where touch draws no buttons', { ...apart(400, -500), ...TOUCH }, {}, []],
  [
    'an extra off the screen',
    { ...SEEN, extras: [{ images: 'other' }, { images: 'other', at: [0, '700px'] }] },
    {},
    ['error place-off-screen extras.1.at'],
  ],
  [
    'an extra larger than the screen',
    { ...SEEN, extras: [{ images: 'other' }] },
    { other: { side: 1600 } },
    ['error place-off-screen extras.0.at'],
  ],
  [
    'an extra under a button',
    { ...SEEN, buttonStyle: 'large', extras: [{ images: 'other', at: [0, '-500px'] }] },
    {},
    ['warning place-under-button extras.0.at'],
  ],
  [
    'an extra after the window',
    { ...SEEN, extras: [{ images: 'other', onset: '2s' }] },
    {},
    ['warning stimulus-cut-short timing.responseWindow'],
  ],
  [
    "an extra's movie that is cut off",
    { ...SEEN, extras: [{ images: 'other' }] },
    { other: { frames: 30 } },
    ['warning movie-truncated extras.0.duration'],
  ],
  ['a reference like the stimuli', REFERENCE, {}, []],
  ['a reference with several levels', REFERENCE, { other: { levels: [0, 1] } }, ['error no-level reference']],
  [
    'a reference at an unknown level',
    { ...REFERENCE, reference: { level: 7 } },
    {},
    ['error missing-level reference.level'],
  ],
  [
    'a reference that lacks the same level',
    { ...REFERENCE, reference: { images: 'other', level: 'same' } },
    { other: { levels: [1] } },
    ['error missing-level reference.level'],
  ],
  [
    'a reference of another size',
    REFERENCE,
    { other: { side: 202 } },
    ['error reference-gives-answer reference'],
  ],
  ['the same in a comparison', { ...REFERENCE, task: 'compare' }, { other: { side: 202 } }, []],
  ['a reference near stimuli that vary in size', REFERENCE, { set: { side: [210, 260] } }, []],
  [
    'a reference far from them',
    REFERENCE,
    { set: { side: [240, 260] } },
    ['error reference-gives-answer reference'],
  ],
  [
    'a still beside movies that go sooner',
    REFERENCE,
    { set: { frames: 6 } },
    ['error reference-gives-answer reference'],
  ],
  ['a still beside movies that last as long', REFERENCE, { set: { frames: 12 } }, []],
  [
    'feedback in a comparison',
    { ...REFERENCE, task: 'compare' },
    { set: { top: ['correct.wav'] } },
    ['error compare-with-feedback task'],
  ],
  [
    'a comparison whose files name the likelier button',
    { buttons: ['A', 'B'], task: 'compare' },
    { set: { answers: [2, 1] } },
    ['error compare-choice-changes images'],
  ],
  [
    "a reference from the stimulus's own folder",
    { ...REFERENCE, reference: { level: 'same' } },
    {},
    ['error reference-is-stimulus reference.level'],
  ],
  ['a mask at each alternative', { ...apart(400), ...masked('alternatives') }, {}, []],
  [
    'a mask at the right one alone',
    { ...apart(400), ...masked('stimulus') },
    {},
    ['warning extra-gives-answer extras.0.at'],
  ],
  ['the same, where none is right', { ...REFERENCE, ...masked('stimulus'), task: 'compare' }, {}, []],
  ['an opaque mask after the onset', { ...SEEN, ...masked('stimulus') }, { other: { isOpaque: true } }, []],
  [
    'an opaque extra over the stimulus',
    { ...SEEN, extras: [{ images: 'other' }] },
    { other: { isOpaque: true } },
    ['warning extra-covers-stimulus extras.0'],
  ],
  [
    'numbered buttons that cross their alternatives',
    apart(-400),
    {},
    ['warning buttons-cross-alternatives alternatives.0'],
  ],
  ['the same, with their directions', { ...apart(-400), buttons: ['Right', 'Left'] }, {}, []],
  ['a comparison whose files all name one button', { buttons: ['A', 'B'], task: 'compare' }, {}, []],
])('%s', ([, keys, sets, expected]) => {
  expect(problemsOf(keys, sets).map(({ severity, code, path }) => `${severity} ${code} ${path}`)).toEqual(
    expected,
  );
});

test("a trial's memory counts each different picture once", () => {
  const corners = [-1, 1].flatMap((x) => [-1, 1].map((y) => ({ at: [`${280 * x}px`, `${260 * y}px`] })));
  const keys = { alternatives: corners, reference: { images: 'other' }, timing: {} };
  const movie = { side: 512, frames: 90 };
  expect(problemsOf(keys, { set: movie, other: movie })).toEqual([]);
  expect(problemsOf(keys, { set: movie, other: { ...movie, variants: 3 } })).toMatchObject([
    {
      severity: 'warning',
      code: 'heavy-trial',
      path: 'reference',
      message: expect.stringMatching(/decode to 3\d\d(\.\d)? MB/),
    },
  ]);
});
