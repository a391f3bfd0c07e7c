// A test on the stage, with a display that moves only when told to.
import { expect } from 'vitest';
import { bareStageAddress } from './bare-stage.js';
import { psypad, tempFolder } from './cli.js';
import { colourCodedSet, flatPng, simpleTest, startLab } from './lab.js';
import { button, logIn, newDevice, pairedPage, stored, zoneAtNoon } from './player.js';
import { virtualDisplay } from './virtual-display.js';

/** The middles of the first two buttons. */
export const [LEFT, RIGHT] = [
  { x: 287, y: 718 },
  { x: 437, y: 718 },
];

/**
 * A test just after Begin, on a bare page. `files` is its set, `others` are further sets by name, and `device` is for
 * `newDevice`. With `inPlayer` it runs in the whole player instead, which is paired with a daemon.
 */
export async function staged(keys, options = {}) {
  const { hz = 60, files, others, device, script, inPlayer = false, atStart = async () => {} } = options;
  const sets = { set: files ?? (await colourCodedSet([1], { answers: [1] })), ...others };
  const test = simpleTest(keys);
  const page = await newDevice({ serviceWorkers: 'block', timezoneId: zoneAtNoon(), ...device });
  if (script) await page.addInitScript(script);
  const display = await virtualDisplay(page, hz);
  const lab = inPlayer ? await startLab({ sets, participants: { p01: [test] } }) : null;
  if (lab) {
    await logIn(await pairedPage(lab, { page }));
    await button(page, 'Begin Test').click();
  } else await page.goto(await bareStageAddress(test, sets));

  /** Waits until the display has been measured, and Begin or Continue can be pressed. */
  const ready = (name) => button(page, name).and(page.locator(':enabled')).waitFor();
  /** Presses that button, and holds the display from then on. */
  const go = async (name) => {
    await display.release();
    await ready(name);
    await display.hold();
    await button(page, name).click();
    await page.locator('.controls').waitFor();
  };
  await ready('Begin');
  await atStart(page);
  await go('Begin');
  const cdp = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => cdp.send('Input.dispatchTouchEvent', { type, touchPoints });
  const tap = ({ x, y }) => page.touchscreen.tap(x, y);
  /** Lets the test run to its end, and gives its log. */
  const logAtEnd = async () => {
    await display.release();
    if (lab) return (await lab.logs(1))[0];
    await page.locator('.stage').waitFor({ state: 'detached' });
    return (await stored(page, 'logs'))[0].text;
  };
  /** Exits the test unless it is over, and gives its log. */
  const finish = async () => {
    await display.step(3);
    if (await button(page, 'Exit').isVisible()) {
      await button(page, 'Exit').dispatchEvent('click');
      await button(page, 'Stop the test').click();
    }
    return logAtEnd();
  };
  return { page, display, cdp, touch, tap, ready, go, logAtEnd, finish, sets };
}

/** The files of a movie whose frames have these reds. */
export async function movie(...reds) {
  return Object.fromEntries(
    await Promise.all(reds.map(async (red, i) => [`1/1_1/${i}.png`, await flatPng([red, 0, 0])])),
  );
}

/** Runs `psypad verify` on a log, with these sets by name. */
export async function expectToReplay(log, sets) {
  const files = Object.entries(sets).flatMap(([name, set]) =>
    Object.entries(set).map(([path, bytes]) => [`${name}/${path}`, bytes]),
  );
  const stimuli = tempFolder(Object.fromEntries(files));
  const verified = await psypad(['verify', '-', '--stimuli', stimuli, '--format', 'json'], { input: log });
  expect(verified.json()).toMatchObject([{ result: 'ok', check: 'replay' }]);
}
