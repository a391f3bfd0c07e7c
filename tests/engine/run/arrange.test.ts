// Alternatives, references and extras: what a trial shows, how it is scored, and what its log says.
import { describe, expect, test } from 'vitest';
import { replayLog } from '../../../src/engine/audit/replay.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { sceneAt } from '../../../src/engine/model/scene.js';
import { sampleTrial, scriptOf } from '../../../src/engine/model/script.js';
import { FRAME_MS } from '../../../src/engine/model/test.js';
import { touchedButton } from '../../../src/engine/model/touch.js';
import { lookAhead } from '../../../src/engine/run/look-ahead.js';
import { answer, start } from '../../../src/engine/run/run.js';
import { summaryOf } from '../../support/cases.js';
import { makeImages, makeTest, play, range, strategyOf } from '../../support/engine.js';
import { dataOf } from '../../support/lab.js';
import { sit } from '../../support/logs.js';
import { tableOf } from '../../support/results.js';

const variants = (count) => range(1, count).map((number) => `1_${number}.png`);
const SETS = {
  set: makeImages(range(0, 9), ['2_1.png']),
  noise: makeImages([0], variants(3)),
  mask: makeImages(range(0, 9), variants(20)),
};
const at = (x, y = 0) => [`${x}px`, `${y}px`];
const SIDES = [{ at: at(-300) }, { at: at(300) }];
const INTERVALS = [{ onset: 0 }, { onset: '10 frames' }];
const testWith = (keys) =>
  makeTest({ buttons: undefined, mocs: { levels: { 5: 600 } }, timing: { stimulus: '3 frames' }, ...keys });
const trialsOf = (config, count = 600, seed = 1) =>
  play(config, SETS, seed, 'C'.repeat(count)).steps.map(({ trial }) => trial);

/** Each character is one refresh: the first letter of the set that is on top, "-" for an empty interval, or ".". */
function timeline(config, alternative, framesIn = undefined) {
  const script = scriptOf(config, sampleTrial(config, { alternative }), framesIn);
  const scenes = range(0, 21).map((refresh) => sceneAt(script, FRAME_MS, refresh, 0));
  return {
    pictures: scenes
      .map(({ pictures, interval }) => pictures.at(-1)?.set[0] ?? (interval ? '-' : '.'))
      .join(''),
    intervals: scenes.map(({ interval }) => interval).join(''),
    opens: scenes.findIndex(({ prompt }) => prompt),
  };
}

describe('alternatives', () => {
  test('are drawn afresh and evenly, so that earlier trials foretell nothing', () => {
    const alternatives = range(0, 3).map((index) => ({ at: at(100 * index) }));
    const drawn = trialsOf(testWith({ alternatives })).map(({ alternative }) => alternative);
    for (const number of range(1, 4))
      expect(Math.abs(drawn.filter((one) => one === number).length - 150)).toBeLessThan(32);
    expect(Math.abs(drawn.filter((one, index) => one === drawn[index - 1]).length - 150)).toBeLessThan(32);
    const firsts = range(1, 40).map((seed) => trialsOf(testWith({ alternatives }), 1, seed)[0].alternative);
    expect(new Set(firsts).size).toBe(4);
  });

  test("decide the right answer, whatever the file's name says", () => {
    const config = testWith({ alternatives: SIDES });
    const verdicts = range(1, 20).map((seed) => {
      const run = start(config, SETS, seed);
      return `${run.trial.alternative} ${answer(run, { kind: 'press', button: 1, reactionMs: 500 }).verdict}`;
    });
    expect(new Set(verdicts)).toEqual(new Set(['1 correct', '2 incorrect']));
  });

  test('leave the stimuli and the gaps as they are without them', () => {
    const keys = {
      questPlus: { min: 0, max: 9 },
      mocs: undefined,
      images: 'mask',
      timing: { gap: '1s', gapJitter: '1s' },
    };
    const sequence = (more) =>
      trialsOf(testWith({ ...keys, ...more })).map(({ stimulus, gapMs }) => [stimulus, gapMs]);
    expect(sequence({ alternatives: SIDES, reference: { images: 'noise' } })).toEqual(
      sequence({ buttons: ['A', 'B'] }),
    );
  });

  test("add their places to the condition's, as an extra does unless it is at the centre", () => {
    const extras = [{ at: 'centre' }, { at: at(0, 7) }, {}, { at: 'stimulus' }, { at: 'alternatives' }];
    const config = testWith({ alternatives: SIDES, conditions: [{ name: 'up', at: at(10, 200) }], extras });
    const { items } = scriptOf(
      config,
      sampleTrial(config, { condition: config.conditions[0], alternative: 2 }),
    );
    expect(items.map((item) => [item.at.x, item.at.y].join())).toEqual([
      '310,200',
      '0,0',
      '10,207',
      '10,200',
      '310,200',
      '-290,200',
      '310,200',
    ]);
  });

  test('in time differ in nothing but their pictures, and the buttons count from the last', () => {
    const config = testWith({ alternatives: INTERVALS });
    const [first, second] = [1, 2].map((alternative) => timeline(config, alternative));
    expect([first.pictures, second.pictures]).toEqual(['sss.......---.........', '---.......sss.........']);
    expect({ ...first, pictures: null }).toEqual({ ...second, pictures: null });
    expect(first).toMatchObject({ intervals: '1110000000222000000000', opens: 10 });
  });

  test('are all as long as the longest movie, so that no sound tells a short one', () => {
    const config = testWith({ alternatives: INTERVALS, reference: { images: 'noise' }, timing: {} });
    const framesIn = ({ role }) => (role ? 5 : 2);
    expect([1, 2].map((alternative) => timeline(config, alternative, framesIn))).toMatchObject([
      { pictures: 'ss---.....nnnnn.......', intervals: '1111100000222220000000' },
      { pictures: 'nnnnn.....ss---.......', intervals: '1111100000222220000000' },
    ]);
  });

  test("each have the secondary task's picture", () => {
    const config = testWith({ alternatives: INTERVALS, secondary: { buttons: ['T', 'L'] } });
    const { items, prompts } = scriptOf(config, sampleTrial(config));
    expect(
      items.filter(({ path }) => path === 'secondaryImage1.png').map(({ onsetMs }) => Math.round(onsetMs)),
    ).toEqual([0, 167]);
    expect(prompts[0].opensMs).toBeCloseTo(13 * FRAME_MS + 500);
  });
});

describe('companions', () => {
  test('a reference shows at every other alternative, with no picture twice while there are others', () => {
    const alternatives = range(0, 3).map((index) => ({ at: at(100 * index) }));
    const trials = trialsOf(testWith({ alternatives, reference: { images: 'noise' } }), 50);
    for (const { alternative, companions } of trials) {
      expect(companions.map((one) => one.at.x / 100 + 1)).toEqual(
        range(1, 4).filter((one) => one !== alternative),
      );
      expect(new Set(companions.map(({ path }) => path)).size).toBe(3);
    }
    expect(new Set(trials.map(({ companions }) => companions[0].path)).size).toBe(3);
  });

  test("a reference is never the stimulus's own picture, and an extra's picture tells nothing of it", () => {
    const keys = { images: 'noise', mocs: { levels: { 0: 60 } }, alternatives: SIDES };
    const repeats = trialsOf(testWith({ ...keys, reference: {}, extras: [{}] }), 60).map(
      ({ stimulus, companions }) => companions.map(({ path }) => path === `0/${stimulus.name}`),
    );
    expect(new Set(repeats.map(String))).toEqual(new Set(['false,false', 'false,true']));
  });

  test("take a level, the stimulus's level, or their condition's own set", () => {
    const extras = [{ images: 'mask', level: 2 }, { images: 'mask', level: 'Same' }, { level: 7 }];
    const [{ companions }] = trialsOf(
      testWith({ buttons: ['A', 'B'], extras, conditions: [{ name: 'a', images: 'mask' }] }),
      1,
    );
    expect(companions.map(({ set, path }) => `${set} ${path[0]}`)).toEqual(['mask 2', 'mask 5', 'mask 7']);
  });

  test('one whose level is missing ends the test with an error, and never shows an empty alternative', () => {
    const config = testWith({ alternatives: SIDES, reference: { images: 'noise', level: 4 } });
    expect(start(config, SETS, 1)).toMatchObject({ trial: null, error: 'image not found' });
  });

  test('a cue before the first interval delays the trial as much wherever the stimulus is', () => {
    const extras = [{ images: 'mask', at: 'stimulus', onset: '-4 frames', duration: '2 frames' }];
    const config = testWith({ alternatives: INTERVALS, extras });
    expect([1, 2].map((alternative) => timeline(config, alternative))).toMatchObject([
      { pictures: 'mm..sss.......---.....', opens: 14 },
      { pictures: '....---...mm..sss.....', opens: 14 },
    ]);
  });

  test('what begins later is drawn on top', () => {
    const extras = [
      { images: 'mask', onset: '2 frames' },
      { images: 'noise', onset: '-1 frame', duration: '9 frames' },
    ];
    expect(timeline(testWith({ buttons: ['A', 'B'], extras })).pictures).toBe('nssmmmnnn.............');
  });

  test('a blank shows its extras, which are decoded with it', () => {
    const keys = {
      buttons: ['Seen'],
      catchTrials: { blank: '50%' },
      timing: { stimulus: '50ms', responseWindow: '1s' },
    };
    const config = testWith({ ...keys, extras: [{ images: 'noise', onset: '-100ms' }] });
    let run = start(config, SETS, 1);
    while (run.trial.catch !== 'blank') ({ run } = answer(run, { kind: 'timeout' }));
    expect(scriptOf(config, run.trial).items).toMatchObject([{ set: 'noise', onsetMs: 0 }]);
    expect(lookAhead(strategyOf(config), run).due.map(({ set }) => set)).toEqual(['noise', 'set']);
  });
});

describe('the log', () => {
  const config = testWith({
    mocs: { levels: { 5: 30 } },
    alternatives: SIDES,
    reference: { images: 'noise' },
    extras: [{ images: 'mask', level: 0, at: 'alternatives', onset: '100ms' }],
  });
  const { text, written } = sit(config, SETS, 'CW'.repeat(15));
  const differenceIn = (edited) => replayLog(readLogs(edited)[0], config, SETS, 1)?.message ?? null;

  test('has one presented_image for each trial, and a line for each of the rest', () => {
    expect(
      ['presented_image', 'stimulus_timing', 'alternative', 'presented_item'].map(
        (id) => dataOf(text, id).length,
      ),
    ).toEqual([30, 30, 30, 90]);
    expect(tableOf('trial', [text]).map(({ alternative }) => Number(alternative))).toEqual(
      written.map(({ trial }) => trial.alternative),
    );
  });

  test('replays, unless an alternative or a companion was changed', () => {
    expect(differenceIn(text)).toBeNull();
    expect(differenceIn(text.replace('|alternative|1', '|alternative|2'))).toMatch(/has alternative\|2/);
    expect(differenceIn(text.replace('0},"onsetMs":100}', '0},"onsetMs":50}'))).toMatch(/has presented_item/);
  });

  test("scores a press that has lost its verdict by the alternative, and never by the file's name", () => {
    const unjudged = text.replace(/.*\|answer_.*\n/g, '');
    expect(readLogs(unjudged)[0].trials.map(({ verdict }) => verdict)).toEqual(
      written.map(({ verdict }) => verdict),
    );
    expect(summaryOf(unjudged.replace(/.*\|alternative\|.*\n/g, '')).trials).toBe(0);
  });

  test('of a guesser is at chance, though every file has the same name', () => {
    expect(summaryOf(text).atChance).toBe(true);
  });
});

test.for([
  ['on a picture', [-340, 40], 1],
  ['44 points from its edge', [438, 0], 2],
  ['a pixel farther', [439, 0], null],
  ['as far from its corner on both axes', [438, 138], null],
  ['between two, and nearer the third', [300, 80], 3],
])('a touch %s', ([, [x, y], button]) => {
  const config = testWith({ alternatives: [...SIDES, { at: at(260, 150) }], answerBy: 'touch' });
  const [prompt] = scriptOf(config, sampleTrial(config)).prompts;
  expect(touchedButton(prompt, { x, y }, { width: 100, height: 100 }, 2)).toBe(button);
});
