// Conditions, catch trials and the Bayesian procedures, sat in a browser and then checked in Node.
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { summarize } from '../../src/engine/analysis/summary.js';
import { readLogs } from '../../src/engine/log/read.js';
import { range } from '../support/engine.js';
import { colourCodedSet, flatPng, startLab } from '../support/lab.js';
import { contrastKeys } from '../support/model-curves.js';
import { button, CENTRE_PIXEL, logIn, offlineReady, pairedPage, stored } from '../support/player.js';
import { expectToReplay, LEFT, movie, staged } from '../support/stage.js';
import { launchWebKit, SKIP_WEBKIT } from '../support/webkit.js';

// Wu and others 2015, on a screen with a gamma of 2.2. At 50 cm and 264 ppi, 0.43° is 39 pixels, and 1° is 91.
const SPOT = 39;
const greyOf = (luminance) => Math.round(255 * (luminance / 317.5) ** (1 / 2.2));
const BACKGROUND = greyOf(1.27);
const GREYS = range(0, 31).map((dB) => greyOf(1.27 + 316.23 * 10 ** (-dB / 10)));
const PLACES = [
  { name: 'centre', at: [0, 0], x: 0, y: 0, sensitivity: 27 },
  { name: 'up', at: [0, '1deg'], x: 0, y: 91, sensitivity: 25 },
  { name: 'down', at: [0, '-1deg'], x: 0, y: -91, sensitivity: 21 },
  { name: 'left', at: ['-1deg', 0], x: -91, y: 0, sensitivity: 17 },
  { name: 'right', at: ['1deg', 0], x: 91, y: 0, sensitivity: 23 },
];

/** A square of background, in grey, with a spot whose top left is here. */
function withSpot(side, left, top, grey) {
  const inSpot = (at) => Math.hypot((at % side) - left - 19, Math.floor(at / side) - top - 19) <= SPOT / 2;
  return Buffer.from(Array.from({ length: side * side }, (_, at) => (inSpot(at) ? grey : BACKGROUND)));
}

it('perimetry has each spot at its exact pixel, and each threshold is the last level seen', async () => {
  const raw = { width: SPOT, height: SPOT, channels: 1 };
  const pictures = GREYS.map(async (grey, dB) => [
    `${dB}/1_1.png`,
    await sharp(withSpot(SPOT, 0, 0, grey), { raw })
      .png()
      .toBuffer(),
  ]);
  const keys = {
    background: `#${BACKGROUND.toString(16).repeat(3)}`,
    distance: '50cm',
    harder: 'higher',
    conditions: PLACES.map(({ name, at }) => ({ name, at })),
    staircases: [
      { start: 24, min: 0, max: 31, steps: [4, 2], correctToHarder: 1, wrongToEasier: 1, limitHits: 2 },
    ],
    estimate: 'lastSeen',
    buttons: ['Seen'],
    timing: { stimulus: '200ms', responseWindow: '1500ms', gap: '1s', gapJitter: '250ms' },
  };
  const files = Object.fromEntries(await Promise.all(pictures));
  const { page, display, tap, finish, sets } = await staged(keys, {
    hz: 30,
    files,
    device: { deviceScaleFactor: 2 },
  });

  // The 240 device pixels around the centre. A spare pixel goes right and below, so a spot's middle is 119.
  const clip = { x: 512 - 60, y: 384 - 60, width: 120, height: 120 };
  const lastSeen = {};
  let spots = 0;
  for (; await display.toPicture([904, 648, 240, 240]); spots++) {
    const screen = await sharp(await page.screenshot({ clip }))
      .extractChannel('red')
      .raw()
      .toBuffer();
    const grey = Math.max(...screen);
    const place = PLACES.find(({ x, y }) => screen.equals(withSpot(240, 100 + x, 100 - y, grey)));
    expect(place).toBeDefined();
    await display.step(9);
    if (GREYS.indexOf(grey) > place.sensitivity) continue;
    lastSeen[place.name] = GREYS.indexOf(grey);
    await tap(LEFT);
  }

  const log = await finish();
  const [read] = readLogs(log);
  expect([read.outcome, read.trials.length]).toEqual(['finished', spots]);
  expect(lastSeen).toEqual({ centre: 26, up: 24, down: 20, left: 16, right: 22 });
  expect(
    Object.fromEntries(summarize(read).conditions.map(({ name, threshold }) => [name, threshold])),
  ).toEqual(lastSeen);
  await expectToReplay(log, sets);
});

it('conditions with their own sets combine with movies, catch trials and the secondary task, across a reload', async () => {
  const files = { ...(await movie(10, 20)), 'secondaryImage1.png': await flatPng([0, 200, 0], 4) };
  const keys = {
    mocs: { levels: { 1: 3 } },
    conditions: [
      { name: 'own', at: ['20px', '0px'] },
      { name: 'other', at: ['-20px', '0px'], images: 'other' },
    ],
    catchTrials: { blank: '25%', easy: '25%' },
    movie: { frameTime: '100ms' },
    timing: { stimulus: '300ms', responseWindow: '2s' },
    buttons: ['Seen'],
    secondary: { buttons: ['T'] },
    seed: 1,
  };
  const { page, display, tap, go, finish, sets } = await staged(keys, {
    hz: 30,
    files,
    others: { other: await movie(30, 40) },
    inPlayer: true,
  });
  const seen = [];
  const row = [512 - 40, 384, 81, 1];
  while (await display.toPicture(row)) {
    // For each refresh: the red left and right of the middle, and the green at it.
    const refreshes = [];
    while (refreshes.length < 7) {
      const pixels = await display.pixels(row);
      refreshes.push([pixels[0], pixels[4 * 40 + 1], pixels[4 * 80]].join());
      await display.step();
    }
    seen.push(refreshes);
    await display.toButton('T');
    await tap(LEFT);
    await display.step(9);
    await tap(LEFT);
    if (seen.length !== 4) continue;
    // The next onset shows that the answer is stored.
    await display.toPicture(row);
    await page.reload();
    await logIn(page);
    await go('Begin');
  }

  const log = await finish();
  const answered = readLogs(log)[0].trials.filter(({ verdict }) => verdict);
  const frames = {
    own: ['0,200,10', '0,200,20'],
    other: ['30,200,0', '40,200,0'],
    blank: ['0,200,0', '0,200,0'],
  };
  const expected = answered.map((trial) => frames[trial.catch === 'blank' ? 'blank' : trial.condition]);
  expect(seen).toEqual(
    expected.map(([first, second]) => [first, first, first, second, second, second, '0,0,0']),
  );
  expect(new Set(answered.map((trial) => trial.catch))).toEqual(new Set([null, 'blank', 'easy']));
  expect(answered.filter((trial) => !trial.catch)).toHaveLength(6);
  await expectToReplay(log, sets);
});

it.skipIf(SKIP_WEBKIT)('a ZEST and a QUEST+ log made in WebKit replay in Node', async () => {
  const sets = { set: await colourCodedSet(range(1, 20)) };
  const buttons = [
    { text: 'Left', key: 'f' },
    { text: 'Right', key: 'j' },
  ];
  const procedures = [
    { zest: { min: 1, max: 20, stopSd: 0.5, maxTrials: 12 } },
    { questPlus: { min: 1, max: 20, trials: 12, spread: [1, 2, 4], lapse: [0, 0.04] } },
  ];
  const tests = procedures.map((procedure, i) => ({
    name: `Test ${i}`,
    images: 'set',
    buttons,
    ...procedure,
  }));
  const [lab, webkit] = [await startLab({ sets, participants: { p01: tests } }), await launchWebKit()];
  await webkit.goto((await lab.pairing()).url);
  await webkit.fill('Participant', 'p01');
  // An observer who is right from level 8 up.
  await webkit.evaluate(`window.clock.onRefresh = () => {
    const [level, green] = ${CENTRE_PIXEL} ?? [];
    if (green) dispatchEvent(new KeyboardEvent('keydown', { key: (green === 100) === level >= 8 ? 'f' : 'j' }));
  }, null`);
  for (const name of ['Log in', 'Begin Test', 'Begin']) await webkit.click(name);
  await lab.logs(1);
  await webkit.click('Begin');
  for (const log of await lab.logs(2)) {
    const [{ outcome, trials }] = readLogs(log);
    expect([outcome, trials.length]).toEqual(['finished', 12]);
    expect(new Set(trials.map(({ verdict }) => verdict))).toEqual(new Set(['correct', 'incorrect']));
    await expectToReplay(log, sets);
  }
});

const JOINT_TESTS = {
  field: {
    field: { min: 1, max: 20, typical: 14 },
    harder: 'higher',
    distance: '10cm',
    // The observer reads the middle pixel, which each of these symmetrical places covers.
    conditions: [-15, -5, 5, 15].flatMap((x) =>
      [-15, -5, 5, 15].map((y) => ({ name: `${x} ${y}`, at: [`${x}px`, `${y}px`] })),
    ),
    buttons: [{ text: 'Seen', key: 'f' }],
    catchTrials: { blank: '10%', easy: '10%' },
    timing: { responseWindow: '500ms', gap: '200ms' },
  },
  csf: {
    ...contrastKeys(),
    csf: { min: 1, max: 20, trials: 25 },
    buttons: [
      { text: 'Left', key: 'f' },
      { text: 'Right', key: 'j' },
    ],
    catchTrials: { easy: '10%' },
  },
};

/** Page code for an observer who sees a `field` up to level 12, and is right in a `csf` from level 8 up. */
const observerOf = (method) => `window.clock.onRefresh = () => {
  const [level, green] = ${CENTRE_PIXEL} ?? [];
  const key = ${method === 'field'} ? level <= 12 && 'f' : (green === 100) === level >= 8 ? 'f' : 'j';
  if (green && key) dispatchEvent(new KeyboardEvent('keydown', { key }));
}, null`;

async function jointLab(method) {
  const sets = { set: await colourCodedSet(range(1, 20), { answers: method === 'field' ? [1] : [1, 2] }) };
  const test = { name: method, images: 'set', repeatInexact: true, seed: 1, ...JOINT_TESTS[method] };
  return { sets, lab: await startLab({ sets, participants: { p01: [test] } }) };
}

async function expectWholeResult(log, sets) {
  const [read] = readLogs(log);
  expect(read.outcome).toBe('finished');
  expect(summarize(read).conditions.filter(({ threshold }) => threshold === null)).toEqual([]);
  expect(new Set(read.trials.filter(({ verdict }) => verdict).map(({ verdict }) => verdict)).size).toBe(2);
  await expectToReplay(log, sets);
}

it.skipIf(SKIP_WEBKIT).for(['field', 'csf'])('a %s log made in WebKit replays in Node', async (method) => {
  const [{ lab, sets }, webkit] = [await jointLab(method), await launchWebKit()];
  await webkit.goto((await lab.pairing()).url);
  await webkit.fill('Participant', 'p01');
  await webkit.evaluate(observerOf(method));
  for (const name of ['Log in', 'Begin Test', 'Begin']) await webkit.click(name);
  await expectWholeResult((await lab.logs(1))[0], sets);
});

it.for(['field', 'csf'])('a %s goes on after a reload with the daemon gone', async (method) => {
  const { lab, sets } = await jointLab(method);
  const page = await pairedPage(lab, { launchesOffline: true });
  await logIn(page);
  await button(page, 'Begin Test').waitFor();
  await offlineReady(page);
  await lab.daemon.kill();
  await page.evaluate(observerOf(method));
  // The display stops for good a few trials in.
  await page.evaluate(() => {
    const observe = window.clock.onRefresh;
    let presses = 0;
    addEventListener('keydown', () => presses++);
    window.clock.onRefresh = () => (presses > 60 ? (window.clock.held = true) : observe());
  });
  for (const name of ['Begin Test', 'Begin']) await button(page, name).click();
  await expect.poll(() => page.evaluate(() => window.clock.held), { timeout: 60_000 }).toBe(true);
  await page.reload();
  await page.evaluate(observerOf(method));
  await logIn(page);
  await button(page, 'Begin').click();
  await button(page, 'Log out').waitFor();
  const [{ text }] = await stored(page, 'logs');
  expect(text).toMatch(/answer_correct[^]*test_resumed[^]*answer_correct/);
  await expectWholeResult(text, sets);
});
