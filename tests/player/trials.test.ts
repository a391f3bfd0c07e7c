// Alternatives, extras, touch and the compass, in real browsers.
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { readLogs } from '../../src/engine/log/read.js';
import { randomFrom } from '../../src/engine/random.js';
import { bareStageAddress } from '../support/bare-stage.js';
import { range } from '../support/engine.js';
import { dataOf, flatPng, idsOf, simpleTest, startLab } from '../support/lab.js';
import {
  beginSession,
  button,
  logIn,
  offlineReady,
  pairedPage,
  stored,
  tapAnswer,
} from '../support/player.js';
import { LISTEN, soundFiles } from '../support/sounds.js';
import { expectToReplay, movie, staged } from '../support/stage.js';
import { launchWebKit, SKIP_WEBKIT } from '../support/webkit.js';

const px = (x, y = 0) => [`${x}px`, `${y}px`];
const SIDES = [{ at: px(-200) }, { at: px(200) }];
const flatSet = async (red, level = 0) => ({ [`${level}/1_1.png`]: await flatPng([red, 0, 0]) });

describe.each([1, 2])(
  'at pixel ratio %i, every item is at its device pixel with its stored values',
  (ratio) => {
    const size = { width: 1133, height: 744 };
    const band = { x: 0, y: 292, width: size.width, height: 160 };
    const random = randomFrom(1);
    const noise = (width, height) => ({
      width,
      height,
      data: Buffer.from(range(1, 3 * width * height).map(() => random.draw() >> 23)),
    });
    const pictures = { set: noise(41, 30), standard: noise(41, 30), cue: noise(12, 13), mask: noise(20, 55) };
    const keys = {
      buttons: ['A', 'B', 'C'],
      mocs: { levels: { 0: 1 } },
      background: '#4080c1',
      conditions: [{ name: 'moved', at: px(7, -3) }],
      alternatives: [{ at: px(-301, 21) }, { at: px(0, -40) }, { at: px(255) }],
      reference: { images: 'standard' },
      extras: [
        { images: 'mask', at: 'alternatives' },
        { images: 'cue', at: 'centre', onset: '-50ms' },
        { images: 'cue', at: px(-120, 60) },
      ],
    };

    async function sets() {
      const files = Object.entries(pictures).map(async ([name, { data, ...raw }]) => [
        name,
        {
          '0/1_1.png': await sharp(data, { raw: { ...raw, channels: 3 } })
            .png()
            .toBuffer(),
        },
      ]);
      return Object.fromEntries(await Promise.all(files));
    }

    /** The band as it should be, with the stimulus at one alternative. The places are worked out here, and not by psypad. */
    function expectedBand(alternative) {
      const [width, height] = [size.width * ratio, size.height * ratio];
      const expected = Buffer.alloc(3 * width * band.height * ratio, Buffer.of(0x40, 0x80, 0xc1));
      const places = [
        [-294, 18],
        [7, -43],
        [262, -3],
      ];
      const items = [
        ['cue', 0, 0],
        ...places.map((place, index) => [index + 1 === alternative ? 'set' : 'standard', ...place]),
        ...places.map((place) => ['mask', ...place]),
        ['cue', -113, 57],
      ];
      for (const [name, x, y] of items) {
        const picture = pictures[name];
        const left = Math.floor((width - picture.width) / 2) + x;
        const top = Math.floor((height - picture.height) / 2) - y - band.y * ratio;
        for (const row of range(0, picture.height - 1))
          picture.data.copy(
            expected,
            3 * ((top + row) * width + left),
            3 * row * picture.width,
            3 * (row + 1) * picture.width,
          );
      }
      return expected;
    }
    const alternativeShown = (rgb) => [1, 2, 3].find((alternative) => expectedBand(alternative).equals(rgb));

    it('in Chromium', async () => {
      const { set, ...others } = await sets();
      const { page, display, finish } = await staged(keys, {
        files: set,
        others,
        device: { viewport: size, deviceScaleFactor: ratio },
      });
      await display.toButton('A');
      const rgb = await sharp(await page.screenshot({ clip: band }))
        .removeAlpha()
        .raw()
        .toBuffer();
      expect(dataOf(await finish(), 'alternative')).toEqual([String(alternativeShown(rgb))]);
    });

    it.skipIf(SKIP_WEBKIT)('in WebKit', async () => {
      const browser = await launchWebKit({ pixelRatio: ratio, ...size });
      await browser.goto(await bareStageAddress(simpleTest({ ...keys, seed: 2 }), await sets()));
      await browser.click('Begin');
      await browser.button('A');
      expect(alternativeShown(await browser.screenRows(band))).toBeOneOf([1, 2, 3]);
    });
  },
);

describe('two intervals', () => {
  const keys = {
    buttons: undefined,
    mocs: { levels: { 1: 6 } },
    alternatives: [{ onset: 0 }, { onset: '10 frames' }],
    timing: { gap: '300ms' },
    seed: 1,
  };

  it('have the same sounds and buttons at the same refreshes, whichever has the movie', async () => {
    const files = { ...(await movie(10, 20, 30)), ...soundFiles };
    const { page, display, tap, logAtEnd, sets } = await staged(keys, { files, script: LISTEN });
    const trials = [];
    while (trials.length < 6) {
      trials.push(
        await page.evaluate(async () => {
          const { display: shown, heard } = window;
          const refreshes = [];
          while (refreshes.length < 40) {
            heard.length = 0;
            await shown.step();
            const { pixel, buttons } = shown.trace.at(-1);
            const sounds = heard.map((sound) => sound.split(' ')[0]).filter((sound) => sound.startsWith('o'));
            if (refreshes.length > 0 || sounds.length > 0)
              refreshes.push({ red: pixel[0], rest: [...sounds, ...buttons].join() });
          }
          return refreshes;
        }),
      );
      await tap({ x: 200, y: 700 });
      await display.step();
    }
    const log = await logAtEnd();
    const onsets = trials.map((refreshes) => refreshes.findIndex(({ red }) => red === 10));
    expect(onsets).toEqual(dataOf(log, 'alternative').map((alternative) => 10 * (alternative - 1)));
    expect(new Set(onsets).size).toBe(2);
    const [rest, ...different] = new Set(
      trials.map((refreshes) =>
        refreshes
          .map((one) => one.rest)
          .slice(0, 14)
          .join(' '),
      ),
    );
    expect(different).toEqual([]);
    expect(rest).toMatch(/^on,Exit (Exit ){2}off,Exit (Exit ){6}on,1,2,Exit (1,2,Exit ){2}off,1,2,Exit$/);
    await expectToReplay(log, sets);
  });

  it('with a mask are asked again if the mask missed a refresh, and have every picture decoded before they begin', async () => {
    const masked = {
      ...keys,
      mocs: { levels: { 1: 1 } },
      reference: { images: 'standard' },
      extras: [{ images: 'mask', onset: '20 frames' }],
      timing: { stimulus: '3 frames' },
      repeatInexact: true,
    };
    const others = { standard: await flatSet(50), mask: await flatSet(200) };
    const { display, tap, logAtEnd, sets } = await staged(masked, { files: await flatSet(10, 1), others });
    for (const isSpoilt of [true, false]) {
      await display.toOnset();
      // Nothing that is still being decoded is waited for from here on.
      await display.step(19, { awaitWork: false });
      if (isSpoilt) await display.miss();
      await display.step(6, { awaitWork: false });
      await tap({ x: 200, y: 700 });
    }
    const reds = (await display.trace()).slice(-26).map(({ pixel }) => pixel[0]);
    expect([[reds[0], reds[10]].sort(), reds.slice(19, 24)]).toEqual([
      [10, 50],
      [0, 200, 200, 200, 0],
    ]);
    const log = await logAtEnd();
    expect(readLogs(log)[0].trials).toMatchObject([
      { repeated: true, timing: { missed: 0, inexactItems: 1 } },
      { repeated: false },
    ]);
    await expectToReplay(log, sets);
  });
});

describe('touch', () => {
  const PATCHES = { buttons: undefined, alternatives: SIDES, answerBy: 'touch', mocs: { levels: { 1: 3 } } };
  const ANYWHERE = {
    buttons: undefined,
    answerBy: 'touch',
    mocs: { levels: { 1: 3 } },
    timing: { stimulus: '50ms', responseWindow: '2s', gap: '500ms' },
  };
  const EXIT = { x: 1009, y: 45 };
  const AREA = [200, 384, 624, 1];

  it('counts on a picture or within 44 points, for an empty alternative too, and is logged with its place', async () => {
    const { page, display, tap, finish, sets } = await staged(PATCHES);
    const trial = async (...points) => {
      await display.toPicture(AREA);
      await display.step(20);
      for (const point of points) await tap(point);
      await display.step(2);
    };
    await trial({ x: 512, y: 384 }, { x: 789, y: 384 }, { x: 788, y: 384 });
    await trial({ x: 312, y: 307 }, { x: 300, y: 400 });
    expect(await page.locator('.controls button:visible').count(), 'only Exit').toBe(1);
    const log = await finish();
    expect(readLogs(log)[0].trials.slice(0, 2)).toMatchObject([
      { button: 2, touch: { x: 276, y: 0 } },
      { button: 1, touch: { x: -212, y: -16 } },
    ]);
    await expectToReplay(log, sets);
  });

  it('takes no answer from a double tap, a second finger or a resting hand', async () => {
    const { display, tap, touch, finish } = await staged({
      ...ANYWHERE,
      timing: { ...ANYWHERE.timing, gap: '300ms' },
    });
    await display.toOnset();
    await display.step(20);
    await tap({ x: 100, y: 700 });
    await display.toOnset();
    await tap({ x: 900, y: 200 });
    await display.step(125);
    const palm = { x: 50, y: 600, id: 1 };
    await touch('touchStart', palm);
    await display.toOnset();
    await display.step(20);
    await touch('touchStart', palm, { x: 500, y: 400, id: 2 });
    await touch('touchEnd');
    await display.step(110);
    const ids = idsOf(await finish()).filter((id) => /tap|alarm|button_press|timeout/.test(id));
    expect(ids).toEqual([
      'button_press',
      'double_tap',
      'response_window_timeout',
      'false_alarm',
      'response_window_timeout',
    ]);
  });

  it('on Exit is no answer, and stops the test only if it is held', async () => {
    const { page, display, tap, touch, logAtEnd } = await staged(ANYWHERE);
    await display.toOnset();
    await display.step(20);
    await tap(EXIT);
    await page.getByText('To stop the test, keep your finger on ×.').waitFor();
    await display.step(2);
    await tap({ x: 20, y: 20 });
    await display.toOnset();
    await touch('touchStart', EXIT);
    await button(page, 'Stop the test').waitFor();
    await touch('touchEnd');
    await display.release();
    await button(page, 'Stop the test').click();
    expect(readLogs(await logAtEnd())[0]).toMatchObject({
      outcome: 'exited',
      trials: [{ touch: { x: -492, y: 364 } }, { verdict: null }],
    });
  });
});

it('a comparison plays no feedback', async () => {
  const files = { ...(await flatSet(10, 1)), ...soundFiles };
  const { page, display, tap } = await staged(
    { task: 'compare', buttonStyle: 'large' },
    { files, script: LISTEN },
  );
  await display.toOnset();
  await display.step(20);
  await tap({ x: 200, y: 700 });
  await display.step(2);
  await display.toOnset();
  expect((await page.evaluate(() => window.heard)).map((sound) => sound.split(' ')[0])).toEqual([
    'on',
    'off',
    'on',
  ]);
});

it('a compass has an arrow on each side, which the keyboard presses too', async () => {
  const buttons = ['Right', 'Up left', 'Down', 'Up', 'Down right', 'Left', 'Up right', 'Down left'];
  const { page, display, finish } = await staged(
    { buttons, buttonStyle: 'compass' },
    { device: { viewport: { width: 1133, height: 744 } } },
  );
  await display.toButton('Up');
  for (const label of buttons) {
    const { x, y, width, height } = await button(page, label).boundingBox();
    const sides = [
      ['Up', '', 'Down'][Math.sign(y + height / 2 - 372) + 1],
      ['left', '', 'right'][Math.sign(x + width / 2 - 566.5) + 1],
    ];
    expect(sides.join(' ').trim().toLowerCase()).toBe(label.toLowerCase());
  }
  await display.step(20);
  await page.keyboard.press('ArrowLeft');
  expect(dataOf(await finish(), 'button_press')).toEqual(['6 (Left)']);
});

it('a test with every part runs offline, and goes on after a reload with the same trial', async () => {
  const sets = { set: await flatSet(10, 1), standard: await flatSet(50), cue: await flatSet(200) };
  const shared = {
    mocs: { levels: { 1: 3 } },
    alternatives: SIDES,
    reference: { images: 'standard' },
    extras: [{ images: 'cue', onset: '-100ms' }],
  };
  const lab = await startLab({
    sets,
    participants: {
      p01: [
        simpleTest({ ...shared, task: 'compare' }),
        simpleTest({ ...shared, name: 'Touch', answerBy: 'touch' }),
      ],
    },
  });
  const page = await pairedPage(lab, { launchesOffline: true });
  await logIn(page);
  await button(page, 'Log out').click();
  await offlineReady(page);
  await lab.daemon.kill();
  await page.reload();
  await beginSession(page);
  const answer = async () => {
    await button(page, 'Left').waitFor();
    await tapAnswer(page, 'Left');
  };
  await answer();
  await button(page, 'Left').waitFor();
  await page.reload();
  await logIn(page);
  await button(page, 'Begin').click();
  await answer();
  await answer();
  await button(page, 'Begin').click();
  await expect
    .poll(async () => {
      await page.touchscreen.tap(712, 384);
      return (await stored(page, 'logs')).length;
    })
    .toBe(2);
  const logs = (await stored(page, 'logs')).map(({ text }) => text);
  expect(logs.map((log) => dataOf(log, 'button_press').join()).sort()).toEqual([
    '1 (Left),1 (Left),1 (Left)',
    '2 (Right),2 (Right),2 (Right)',
  ]);
  expect(logs.join()).toContain('test_resumed');
  for (const log of logs) await expectToReplay(log, sets);
});
