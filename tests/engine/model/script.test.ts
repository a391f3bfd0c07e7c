import { describe, expect, test } from 'vitest';
import { CENTRE } from '../../../src/engine/model/companions.js';
import { sceneAt, sceneOfMoment } from '../../../src/engine/model/scene.js';
import { sampleScripts, sampleTrial, scriptOf } from '../../../src/engine/model/script.js';
import { FRAME_MS } from '../../../src/engine/model/test.js';
import { makeTest, range } from '../../support/engine.js';

const testWith = (keys) => makeTest({ mocs: { levels: { 5: 1 } }, ...keys });
const TIMED = { timing: { stimulus: '100ms', responseWindow: '2s', buttonDelay: '50ms' } };
const SECONDARY = { ...TIMED, secondary: { buttons: ['T', 'L', 'X'] } };
const TRIAL = { stimulus: { level: '5', name: '2_7.png' }, condition: null, catch: null, secondaryImage: 3 };
const BLANK = { ...TRIAL, catch: 'blank' };

describe('a script', () => {
  test('has one item and one prompt for a plain test', () => {
    const config = testWith(TIMED);
    const stimulus = { set: 'set', path: '5/2_7.png', at: CENTRE, onsetMs: 0, durationMs: 100, movie: null };
    expect(scriptOf(config, TRIAL)).toEqual({
      task: { kind: 'choose', among: 2 },
      items: [stimulus],
      stimulus,
      intervals: [{ onsetMs: 0, durationMs: 100 }],
      responseFromMs: 0,
      offsetMs: 100,
      prompts: [
        {
          name: 'main',
          opensMs: 50,
          closesMs: 2000,
          alwaysShown: false,
          targets: [
            { button: config.buttons[0], picture: 'button1.png' },
            { button: config.buttons[1], picture: 'button2.png' },
          ],
          expected: 2,
        },
      ],
    });
  });

  test("puts the stimulus at its condition's place, from that condition's set", () => {
    const config = testWith({ conditions: [{ name: 'far', at: ['30px', '-4px'], images: 'other' }] });
    expect(scriptOf(config, sampleTrial(config, { condition: config.conditions[0] })).items).toMatchObject([
      { set: 'other', at: { x: 30, y: -4 }, durationMs: null },
    ]);
  });

  test('has no item for a blank, and no right press, but lasts as long as a stimulus would', () => {
    const config = testWith({ buttons: ['Seen'], movie: { frameTime: '50ms' } });
    expect(scriptOf(config, BLANK, () => 4)).toMatchObject({
      items: [],
      offsetMs: 200,
      prompts: [{ expected: null, alwaysShown: true }],
    });
  });

  test('has one more item and one more prompt for a secondary task, which takes over the response window', () => {
    expect(scriptOf(testWith(SECONDARY), TRIAL)).toMatchObject({
      items: [{ path: '5/2_7.png' }, { path: 'secondaryImage3.png', at: CENTRE, durationMs: 100 }],
      prompts: [
        { name: 'secondary', opensMs: 600, closesMs: 2000, expected: 3, targets: { length: 3 } },
        { name: 'main', closesMs: null, expected: 2 },
      ],
    });
  });

  test("ends the secondary task's picture with a movie that runs out early, and asks half a second later", () => {
    const config = testWith({ ...SECONDARY, movie: { frameTime: '25ms' } });
    expect(scriptOf(config, TRIAL, () => 2)).toMatchObject({
      items: [{ durationMs: 50 }, { durationMs: 50, movie: null }],
      prompts: [{ opensMs: 550 }, {}],
    });
  });

  test("keeps the secondary task's picture on a blank", () => {
    expect(scriptOf(testWith(SECONDARY), BLANK).items).toMatchObject([{ path: 'secondaryImage3.png' }]);
  });

  test('is sampled once for each picture of a secondary task', () => {
    expect(sampleScripts(testWith(SECONDARY)).map(({ items }) => items[1].path)).toEqual(
      range(1, 3).map((n) => `secondaryImage${n}.png`),
    );
  });
});

describe('a scene', () => {
  const pathsOf = ({ pictures }) => pictures.map(({ path }) => path).join('');

  test('shows each item from its own onset for its own time, with later items on top', () => {
    const plain = scriptOf(testWith({ timing: { stimulus: '6 frames' } }), TRIAL);
    const item = (path, onset, duration) => ({
      ...plain.items[0],
      path,
      onsetMs: onset * FRAME_MS,
      durationMs: duration * FRAME_MS,
    });
    const script = { ...plain, items: [item('a', 0, 3), item('b', 2, 2), item('c', 5, 1)] };
    const shown = range(0, 6).map((refresh) => pathsOf(sceneAt(script, FRAME_MS, refresh, 0)));
    expect(shown).toEqual(['a', 'a', 'ab', 'b', '', 'c', '']);
  });

  test('is in its interval during a blank, though it has no pictures', () => {
    const script = scriptOf(testWith(TIMED), BLANK);
    expect([5, 6].map((refresh) => sceneAt(script, FRAME_MS, refresh, 0))).toMatchObject([
      { interval: 1, pictures: [] },
      { interval: 0, pictures: [] },
    ]);
  });

  test.for([
    [TIMED, 'stimulus', '5/2_7.png', 'main'],
    [TIMED, 'answer', '', 'main'],
    [SECONDARY, 'stimulus', '5/2_7.pngsecondaryImage3.png', undefined],
    [SECONDARY, 'secondary', '', 'secondary'],
    [SECONDARY, 'answer', '', 'main'],
  ])('for a preview has the pictures and buttons of its moment (%#)', ([keys, moment, paths, prompt]) => {
    const scene = sceneOfMoment(scriptOf(testWith(keys), TRIAL), moment);
    expect([pathsOf(scene), scene.prompt?.name]).toEqual([paths, prompt]);
  });
});
