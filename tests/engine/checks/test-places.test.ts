import { expect, test } from 'vitest';
import { checkTest } from '../../../src/engine/checks/check-test.js';
import { catalogue } from '../../../src/engine/image-set.js';
import { makeTest, range } from '../../support/engine.js';

/** `files` gives the [width, height] of each file at the top of the set, and of the `stimuli`, which have `frames`. */
function problemsOf(keys, { stimuli = [100, 100], frames = 0, ...top }) {
  const config = makeTest({ mocs: { levels: { a: 2 } }, ...keys });
  const paths = config.buttons.flatMap((_, index) =>
    frames ? range(1, frames).map((frame) => `a/${index + 1}_1/${frame}.png`) : [`a/${index + 1}_1.png`],
  );
  const files = [...paths.map((path) => [path, stimuli]), ...Object.entries(top)];
  const set = catalogue(files.map(([path, [width, height]]) => ({ path, width, height })));
  return checkTest(
    config,
    () => ({ catalogue: set, label: 'set' }),
    (at) => ({ path: at.join('.') }),
  )
    .filter(({ code, path }) => code === 'place-under-button' || path === 'screen')
    .map(({ severity, path, message }) => `${severity} ${path}: ${message.replace(/^".*?" /, '')}`);
}

const TWO = { buttons: ['Left', 'Right'] };
const TALL = { stimuli: [1000, 1400] };
const UNDER_BOTH = 'warning buttons.0: shows its stimuli under the buttons "Left", "Right"';
const MIDDLE = { text: 'T', x: 462, y: 364 };
const OVERLAYS = { 'secondaryImage1.png': [50, 50], 'secondaryImage2.png': [50, 50] };
const WHOLE = { buttons: [{ text: 'Seen', x: 0, y: 0, width: 1024, height: 768 }] };
const DELAYED = { stimulus: '200ms', buttonDelay: '200ms' };

test.for([
  ['a centred stimulus that just clears the buttons', TWO, { stimuli: [1000, 1256] }, []],
  ['one that is a pixel taller each way', TWO, { stimuli: [1000, 1258] }, [UNDER_BOTH]],
  ['buttons that come once it has gone', { ...TWO, timing: DELAYED }, TALL, []],
  [
    'buttons that come a frame sooner',
    { ...TWO, timing: { ...DELAYED, buttonDelay: '11 frames' } },
    TALL,
    [UNDER_BOTH],
  ],
  [
    'late buttons that are always shown',
    { ...TWO, timing: DELAYED, showButtons: 'always' },
    TALL,
    [UNDER_BOTH],
  ],
  ...[4, 5].map((frames) => [
    `buttons that come after 4 of a movie's ${frames} frames`,
    { ...TWO, movie: { frameTime: '50ms' }, timing: { buttonDelay: '200ms' } },
    { ...TALL, frames },
    frames === 4 ? [] : [UNDER_BOTH],
  ]),
  [
    'Exit over a stimulus',
    { timing: DELAYED, exitButton: { x: 500, y: 370 } },
    {},
    ['warning exitButton: shows its stimuli under the button "Exit"'],
  ],
  [
    'a button that is always shown, over a stimulus and the secondary pictures',
    {
      buttons: [MIDDLE, 'Other'],
      secondary: { buttons: ['T', 'L'] },
      timing: DELAYED,
      showButtons: 'always',
    },
    OVERLAYS,
    [
      'warning buttons.0: shows its stimuli under the button "T"',
      'warning buttons.0: shows secondaryImage1.png, secondaryImage2.png under the button "T"',
    ],
  ],
  [
    'a secondary button after brief pictures',
    { secondary: { buttons: [MIDDLE, 'L'] }, timing: { stimulus: '200ms' } },
    OVERLAYS,
    [],
  ],
  [
    'only the second of the secondary pictures',
    { ...TWO, secondary: { buttons: ['T', 'L'] }, timing: { stimulus: '200ms' }, showButtons: 'always' },
    { ...OVERLAYS, 'secondaryImage2.png': [200, 1400] },
    ['warning buttons.1: shows secondaryImage2.png under the button "Right"'],
  ],
  [
    'many places under buttons',
    {
      ...TWO,
      conditions: [0, -450, -150].map((x) => ({ name: `x${x}`, at: [`${x}px`, x ? '-670px' : '0px'] })),
    },
    {},
    ['warning conditions.1.at: shows "x-450", "x-150" under the buttons "Left", "Right"'],
  ],
  ['pictures that fill the screen', TWO, { stimuli: [2048, 1536] }, []],
  [
    'pictures that fill the button space of a larger screen',
    { ...TWO, screen: '2732x2048' },
    { stimuli: [2048, 1536] },
    [],
  ],
  ['a button that fills the screen and has a picture', WHOLE, { 'button1.png': [1, 1] }, []],
  [
    'the same with none, which hides everything',
    WHOLE,
    {},
    ['warning buttons.0: shows its stimuli under the button "Seen"'],
  ],
  ['a screen with one pixel to a point', { ...TWO, screen: '1024x768' }, { stimuli: [600, 600] }, []],
  [
    'buttons that an upright screen moves together',
    { buttons: ['Up', 'Right', 'Down', 'Left'], buttonStyle: 'large', screen: '1536x2048' },
    {},
    [
      'warning screen: has the button "Right" overlapping "Up" on a 1536x2048 screen, where buttons move inward',
    ],
  ],
])('%s', ([, keys, files, expected]) => {
  expect(problemsOf(keys, files)).toEqual(expected);
});
