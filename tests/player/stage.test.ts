import { describe, expect, it } from 'vitest';
import { colourCodedSet, dataOf, flatPng, idsOf, simpleTest, startLab } from '../support/lab.js';
import { button, logIn, newDevice, pairedPage } from '../support/player.js';
import { virtualDisplay } from '../support/virtual-display.js';

const [LEFT, RIGHT, ELSEWHERE] = [
  { x: 287, y: 718 },
  { x: 437, y: 718 },
  { x: 100, y: 100 },
];

/** A test just after Begin, on a display that moves only when told to. */
async function staged(keys, { hz = 60, files = undefined, atStart = async () => {} } = {}) {
  const set = files ?? (await colourCodedSet([1], { answers: [1] }));
  const lab = await startLab({ sets: { set }, participants: { p01: [simpleTest(keys)] } });
  const page = await newDevice();
  const display = await virtualDisplay(page, hz);
  await logIn(await pairedPage(lab, { page }));
  await button(page, 'Begin Test').click();
  await button(page, 'Begin').click({ trial: true });
  await atStart(page);
  await display.hold();
  await button(page, 'Begin').click();
  await page.locator('.controls').waitFor();
  const cdp = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => cdp.send('Input.dispatchTouchEvent', { type, touchPoints });
  const tap = ({ x, y }) => page.touchscreen.tap(x, y);
  const finish = async () => {
    await display.step(3);
    if (await button(page, 'Exit').isVisible()) await button(page, 'Exit').dispatchEvent('click');
    await display.release();
    return (await lab.logs(1))[0];
  };
  return { page, display, touch, tap, finish };
}

/** The red of the middle pixel from the first stimulus on, as [value, refreshes] runs. */
function runsOf(trace) {
  const runs = [];
  for (const { pixel } of trace.slice(trace.findIndex(({ pixel }) => pixel?.[0]))) {
    if (runs.at(-1)?.[0] === pixel?.[0]) runs.at(-1)[1]++;
    else runs.push([pixel?.[0], 1]);
  }
  return runs;
}

async function movie(...reds) {
  return Object.fromEntries(
    await Promise.all(reds.map(async (red, i) => [`1/1_1/${i}.png`, await flatPng([red, 0, 0])])),
  );
}

describe('frames on screen', () => {
  it.each([
    [30, [2, 1, 2, 1]],
    [60, [3, 3, 3, 3]],
    [120, [6, 6, 6, 6]],
    [144, [7, 7, 8, 7]],
  ])('at %i Hz follow each other with nothing between, and are logged as shown', async (hz, lengths) => {
    let warned;
    const atStart = async (page) => (warned = await page.getByRole('alert').allInnerTexts());
    const { display, finish } = await staged(
      { movie: { frameTime: '50ms' } },
      { hz, files: await movie(10, 20, 30, 40), atStart },
    );
    await display.toOnset();
    await display.step(40);
    expect(runsOf(await display.trace()).slice(0, 4)).toEqual(
      lengths.map((length, i) => [10 * (i + 1), length]),
    );

    const log = await finish();
    const refreshes = lengths.reduce((a, b) => a + b);
    expect(JSON.parse(dataOf(log, 'stimulus_timing'))).toMatchObject({ askedMs: 200, refreshes, missed: 0 });
    expect(JSON.parse(dataOf(log, 'test_begin')).psypad.refreshHz).toBeCloseTo(hz, 0);
    expect(warned).toEqual(hz === 30 ? [expect.stringContaining('Low Power Mode')] : []);
    expect(dataOf(log, 'display_warning')).toEqual(warned.map((words) => `refresh: ${words}`));
  });

  it('keep to the schedule after a missed refresh, which the log reports', async () => {
    const { display, finish } = await staged(
      { movie: { frameTime: '50ms' } },
      { files: await movie(10, 20) },
    );
    await display.toOnset();
    for (const missing of [false, false, true, false, false, true, false, false])
      await (missing ? display.miss() : display.step());
    expect(runsOf(await display.trace())).toEqual([
      [10, 4],
      [20, 3],
      [0, 2],
    ]);
    expect(JSON.parse(dataOf(await finish(), 'stimulus_timing'))).toMatchObject({
      refreshes: 7,
      missed: 2,
      overrun: 1,
    });
  });

  it('start a second after Begin, and a gap after each answer', async () => {
    const { display, tap, finish } = await staged({ timing: { gap: '2s' } });
    const waits = [await display.toOnset()];
    await display.step(29);
    await tap(LEFT);
    waits.push(await display.toOnset());
    const log = await finish();
    // On a busy machine decoding may be late. The gap then grows, by as much as the log says.
    const grown = dataOf(log, 'gap_overrun').map((data) => JSON.parse(data));
    const expected = [1000, 2000].map((ms) => grown.find(({ askedMs }) => askedMs === ms)?.actualMs ?? ms);
    expect(waits).toEqual(expected.map((ms) => Math.round(ms * 0.06)));
    expect(Math.abs(parseFloat(dataOf(log, 'reaction_time')) - (29 * 1000) / 60)).toBeLessThan(1);
  });

  it('wait until the last answer is stored, and the log says that the gap grew', async () => {
    const { page, display, tap, finish } = await staged({ timing: { gap: '100ms' } });
    await display.toOnset();
    // A transaction that never rests keeps the player's own from starting.
    await page.evaluate(() => {
      window.blocked = true;
      indexedDB.open('psypad').onsuccess = ({ target }) => {
        const journal = target.result.transaction('journal', 'readwrite').objectStore('journal');
        const spin = () => (journal.count().onsuccess = () => window.blocked && (window.spun = spin()));
        spin();
      };
    });
    await expect.poll(() => page.evaluate(() => 'spun' in window)).toBe(true);
    await tap(LEFT);
    await display.step(60);
    expect(runsOf(await display.trace()).at(-1)).toEqual([0, 60]);
    await page.evaluate(() => (window.blocked = false));
    await display.toOnset();
    const grown = JSON.parse(dataOf(await finish(), 'gap_overrun').at(-1));
    expect(grown.askedMs).toBe(100);
    expect(grown.actualMs).toBeGreaterThan(1000);
  });

  it('have no decoding, storing or network request among them', async () => {
    const files = {
      ...(await movie(10, 20, 30)),
      '1/1_2.png': await flatPng([50, 0, 0]),
      '1/1_3.png': await flatPng([60, 0, 0]),
    };
    const keys = {
      mocs: { levels: { 1: 4 } },
      movie: { frameTime: '100ms' },
      timing: { stimulus: '300ms', responseWindow: '400ms' },
    };
    const { page, display } = await staged(keys, { files });
    await page.evaluate(() => {
      window.work = [];
      const watch = (owner, name) => {
        const real = owner[name];
        owner[name] = function (...args) {
          window.work.push(window.display.trace.length);
          return real.apply(this, args);
        };
      };
      watch(Worker.prototype, 'postMessage');
      watch(IDBDatabase.prototype, 'transaction');
      watch(window, 'fetch');
    });
    await display.release();
    await button(page, 'Log out').waitFor();
    const [trace, work] = await page.evaluate(() => [window.display.trace, window.work]);
    expect(work.length).toBeGreaterThan(8);
    expect(runsOf(trace).filter(([red]) => red > 0).length).toBeGreaterThan(4);
    expect(work.filter((refresh) => trace[refresh - 1].pixel?.[0] > 0)).toEqual([]);
  });
});

describe('what counts as an answer', () => {
  const trials = (count, keys = {}) => ({ mocs: { levels: { 1: count } }, ...keys });

  it('is a touch, a click or a key', async () => {
    const { page, display, tap, finish } = await staged(
      trials(3, { buttons: ['Left', { text: 'Right', key: 'j' }] }),
    );
    for (const press of [
      () => tap(LEFT),
      () => page.mouse.click(RIGHT.x, RIGHT.y),
      () => page.keyboard.press('J'),
    ]) {
      await display.toOnset();
      await display.step(18);
      await press();
      await display.step(2);
    }
    const log = await finish();
    expect(dataOf(log, 'button_press')).toEqual(['1 (Left)', '2 (Right)', '2 (Right)']);
    expect(dataOf(log, 'reaction_time')).toEqual(['300.00ms', '300.00ms', '300.00ms']);
  });

  it('is not a press before onset, after the window, or within 250 ms of an answer', async () => {
    const { display, tap, finish } = await staged(trials(3, { timing: { responseWindow: '5s' } }));
    await tap(RIGHT);
    await display.toOnset();
    await display.step(301);
    await tap(RIGHT);
    await display.toOnset();
    await tap(LEFT);
    await display.step(14);
    await tap(RIGHT);
    await display.toOnset();
    await display.step(1);
    await tap(LEFT);
    const log = await finish();
    expect(idsOf(log).filter((id) => /timeout|press|alarm/.test(id))).toEqual([
      'response_window_timeout',
      'button_press',
      'button_press',
    ]);
    expect(dataOf(log, 'button_press')).toEqual(['1 (Left)', '1 (Left)']);
  });

  it('is not a second finger, and someone who rests a finger is told so', async () => {
    const { page, display, touch, tap, finish } = await staged(trials(1));
    await touch('touchStart', { ...ELSEWHERE, id: 1 });
    await display.toOnset();
    await display.step(10);
    await touch('touchStart', { ...ELSEWHERE, id: 1 }, { ...RIGHT, id: 2 });
    await page.getByText('lift your other finger').waitFor();
    await touch('touchEnd');
    await tap(LEFT);
    expect(dataOf(await finish(), 'button_press')).toEqual(['1 (Left)']);
  });

  it('on release is timed by the lift, and is not a finger that rested or slid off', async () => {
    const { display, touch, finish } = await staged(trials(1, { respondOn: 'release' }));
    await touch('touchStart', RIGHT);
    await display.toOnset();
    await touch('touchEnd');
    await touch('touchStart', RIGHT);
    await touch('touchMove', ELSEWHERE);
    await touch('touchEnd');
    await touch('touchStart', LEFT);
    await display.step(12);
    await touch('touchEnd');
    const log = await finish();
    expect([dataOf(log, 'button_press'), dataOf(log, 'reaction_time')]).toEqual([['1 (Left)'], ['200.00ms']]);
  });

  it('with one button, which is always shown, a press in the gap is a false alarm', async () => {
    const { display, tap, finish } = await staged(
      trials(2, { buttons: ['Seen'], timing: { responseWindow: '200ms', gap: '1s' } }),
    );
    await display.toOnset();
    await display.step(30);
    await tap(LEFT);
    await display.toOnset();
    const trace = await display.trace();
    await tap(LEFT);
    expect(trace.slice(-100).filter(({ buttons }) => !buttons.includes('Seen'))).toEqual([]);
    const ids = idsOf(await finish()).filter((id) => /timeout|answer|alarm/.test(id));
    expect(ids).toEqual(['response_window_timeout', 'false_alarm', 'answer_correct']);
  });

  it('is followed by Next, if the test has it, and the gap starts from there', async () => {
    const { page, display, tap, finish } = await staged(
      trials(2, { nextButton: true, timing: { gap: '500ms' } }),
    );
    await display.toOnset();
    await tap(LEFT);
    await display.step(90);
    expect((await display.trace()).at(-1)).toEqual({ pixel: [0, 0, 0], buttons: ['Next', 'Exit'] });
    await button(page, 'Next').tap();
    await display.toOnset();
    expect(runsOf(await display.trace())[1][1]).toBeGreaterThanOrEqual(90 + 29);
    expect(idsOf(await finish()).filter((id) => id.startsWith('next'))).toEqual([
      'next_question',
      'next_button',
      'next_question',
    ]);
  });
});
