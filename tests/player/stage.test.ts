import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { summarize } from '../../src/engine/analysis/summary.js';
import { readLogs } from '../../src/engine/log/read.js';
import { dataOf, flatPng, idsOf } from '../support/lab.js';
import { button } from '../support/player.js';
import { expectToReplay, LEFT, movie, RIGHT, staged } from '../support/stage.js';

const ELSEWHERE = { x: 100, y: 100 };
const trials = (count, keys = {}) => ({ mocs: { levels: { 1: count } }, ...keys });

/** The red of the middle pixel from the first stimulus on, as [value, refreshes] runs. */
function runsOf(trace) {
  const runs = [];
  for (const { pixel } of trace.slice(trace.findIndex(({ pixel }) => pixel?.[0]))) {
    if (runs.at(-1)?.[0] === pixel?.[0]) runs.at(-1)[1]++;
    else runs.push([pixel?.[0], 1]);
  }
  return runs;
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
    expect(dataOf(log, 'display_warning')).toEqual(
      warned.map(() => expect.stringMatching(/^slow: .* 30 times a second/)),
    );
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
    expect(waits).toEqual([60, 120]);
    expect(dataOf(log, 'gap_overrun')).toEqual([]);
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
    await display.step(60, { awaitWork: false });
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
    const { page, display } = await staged(keys, { files, inPlayer: true });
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
  it('is a touch, a click or a key, whatever the layout', async () => {
    const { page, display, cdp, tap, finish } = await staged(
      trials(4, { buttons: ['Left', { text: 'Right', key: 'j' }] }),
    );
    for (const press of [
      () => tap(LEFT),
      () => page.mouse.click(RIGHT.x, RIGHT.y),
      () => page.keyboard.press('J'),
      () => cdp.send('Input.dispatchKeyEvent', { type: 'keyDown', key: 'о', code: 'KeyJ' }),
    ]) {
      await display.toOnset();
      await display.step(18);
      await press();
      await display.step(2);
    }
    const log = await finish();
    expect(dataOf(log, 'button_press')).toEqual(['1 (Left)', '2 (Right)', '2 (Right)', '2 (Right)']);
    expect(dataOf(log, 'reaction_time')).toEqual(['300.00ms', '300.00ms', '300.00ms', '300.00ms']);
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

describe('a slow double tap is logged and ignored, and the trial takes a later answer', () => {
  const buttons = [{ text: 'Left', key: 'f' }, 'Right'];
  const pressesIn = (log) => idsOf(log).filter((id) => /press|double|alarm/.test(id));

  it.each(['press', 'release'])('by touch or key, on %s', async (respondOn) => {
    const { page, display, tap, finish, sets } = await staged(
      trials(3, { buttons, respondOn, timing: { gap: '500ms' } }),
    );
    await display.toOnset();
    await tap(LEFT);
    for (const press of [() => tap(LEFT), () => page.keyboard.press('f')]) {
      await display.toOnset();
      for (let presses = 0; presses < 2; presses++) {
        await display.step(6);
        await press();
      }
    }
    const log = await finish();
    expect(pressesIn(log).join(' ')).toBe('button_press double_tap button_press double_tap button_press');
    expect(dataOf(log, 'double_tap')).toEqual(['1 (Left)', '1 (Left)']);
    expect(dataOf(log, 'reaction_time').slice(1)).toEqual(['200.00ms', '200.00ms']);
    expect(readLogs(log)).toMatchObject([{ outcome: 'finished', warnings: [] }]);
    await expectToReplay(log, sets);
  });

  it('on Next, where the second tap lands on the button that was under it', async () => {
    const { display, tap, finish } = await staged(trials(2, { nextButton: true, timing: { gap: '500ms' } }));
    const onNextAndRight = { x: 460, y: 718 };
    await display.toOnset();
    await tap(LEFT);
    await display.step(90);
    await tap(onNextAndRight);
    await display.toOnset();
    await display.step(6);
    await tap(onNextAndRight);
    await tap(LEFT);
    const log = await finish();
    expect([dataOf(log, 'double_tap'), dataOf(log, 'button_press')]).toEqual([
      ['2 (Right)'],
      ['1 (Left)', '1 (Left)'],
    ]);
  });
});

describe('a pause', () => {
  it('for a stray tap on Exit, or for a break, leaves a sound log that replays', async () => {
    // One button fills the screen, and so lies under Exit.
    const buttons = [{ text: 'Seen', x: 0, y: 0, width: 1024, height: 768, background: '#000000' }];
    const { page, display, tap, go, finish, sets } = await staged(
      trials(4, { buttons, breakEvery: 2, timing: { responseWindow: '2s' } }),
    );
    const answer = async () => {
      await display.toOnset();
      await display.step(18);
      await tap(LEFT);
      await display.step(2);
    };
    await display.toOnset();
    await tap({ x: 1009, y: 45 });
    await go('Continue');
    for (let answered = 0; answered < 2; answered++) await answer();
    await page.getByText('Time for a break').waitFor();
    await go('Continue');
    for (let answered = 0; answered < 2; answered++) await answer();
    const log = await finish();

    expect(
      idsOf(log)
        .filter((id) => /question|press|test|break/.test(id))
        .join(' '),
    ).toBe(
      [
        'test_begin next_question test_interrupted test_resumed',
        'next_question button_press next_question button_press break_taken test_resumed',
        'next_question button_press next_question button_press test_finished exit_test',
      ].join(' '),
    );
    const [read] = readLogs(log);
    expect(read).toMatchObject({ outcome: 'finished', hasHoles: false, warnings: [] });
    expect(summarize(read).flags).toEqual([]);
    await expectToReplay(log, sets);
  });

  it('follows a zoom of either kind, and the pixels are exact again afterwards', async () => {
    const { page, display, cdp, ready, go, finish } = await staged(trials(1));
    await display.toOnset();
    await cdp.send('Emulation.setPageScaleFactor', { pageScaleFactor: 1.5 });
    await display.release();
    await page.getByText('zoomed in').waitFor();
    await cdp.send('Emulation.setPageScaleFactor', { pageScaleFactor: 1 });
    await page.getByText('zoomed in').waitFor({ state: 'hidden' });
    await go('Begin');
    // As a browser's zoom setting does, this leaves the window's size in device pixels as it was.
    await cdp.send('Emulation.setDeviceMetricsOverride', {
      width: 512,
      height: 384,
      deviceScaleFactor: 2,
      mobile: false,
    });
    await display.release();
    await ready('Begin');
    const canvas = await page
      .locator('.stage canvas')
      .evaluate(({ width, clientWidth }) => [width, clientWidth]);
    expect(canvas).toEqual([1024, 512]);
    await cdp.send('Emulation.setDeviceMetricsOverride', {
      width: 1024,
      height: 768,
      deviceScaleFactor: 1,
      mobile: false,
    });
    await page.waitForFunction(() => document.querySelector('.stage canvas').clientWidth === 1024, null, {
      polling: 50,
    });
    await go('Begin');
    const log = await finish();
    expect(dataOf(log, 'test_interrupted')).toEqual(['the page was zoomed', 'the page was zoomed']);
    expect(idsOf(log).slice(-2)).toEqual(['test_resumed', 'exit_test']);
  });
});

it('with repeatInexact, a trial that missed a refresh is asked again with another stimulus', async () => {
  const files = { '1/1_1.png': await flatPng([10, 0, 0]), '1/1_2.png': await flatPng([20, 0, 0]) };
  const keys = {
    mocs: { levels: { 1: 1 } },
    repeatInexact: true,
    timing: { stimulus: '50ms' },
  };
  const { display, tap, finish, sets } = await staged(keys, { files });
  for (const missing of [true, false]) {
    await display.toOnset();
    if (missing) await display.miss();
    await display.step(18);
    await tap(LEFT);
  }
  const log = await finish();
  const [{ trials: shown, outcome }] = readLogs(log);
  expect(shown.map(({ question, repeated }) => [question, repeated])).toEqual([
    [1, true],
    [1, false],
  ]);
  expect([outcome, new Set(dataOf(log, 'presented_image')).size]).toEqual(['finished', 2]);
  await expectToReplay(log, sets);
});

it('the progress mark shows only in gaps, and goes at the same point of each', async () => {
  const timing = { gap: '700ms', gapJitter: '200ms' };
  const { display, tap } = await staged(trials(4, { progress: true, timing }));
  for (let answered = 0; answered < 4; answered++) {
    await display.toOnset();
    await display.step(12);
    if (answered < 3) await tap(LEFT);
  }
  const trace = await display.trace();
  expect(trace.filter(({ pixel, progress }) => pixel?.[0] && progress)).toEqual([]);
  const refreshesAt = (percent) => trace.filter(({ progress }) => progress === percent).length;
  expect(['25', '50', '75'].map(refreshesAt)).toEqual([22, 22, 22]);
});

describe('the layout', () => {
  it('shows every label whole, in its own direction, and keeps the buttons in their places', async () => {
    const labels = [
      'Yes',
      'I saw the pattern on the left side of the screen, I think',
      'Geschwindigkeitsbegrenzung',
      'رأيت النمط على الجانب الأيسر؟',
    ];
    const turn = (page) => page.evaluate(() => (document.documentElement.dir = 'rtl'));
    const { page, display } = await staged({ buttons: labels }, { atStart: turn });
    await display.toButton('Yes');
    const measure = (element) => {
      const range = new Range();
      range.selectNodeContents(element.firstChild);
      const [text, box] = [range, element].map((one) => one.getBoundingClientRect());
      const { direction, fontSize } = getComputedStyle(element.firstChild);
      // A line's box is a little taller than its letters.
      const whole =
        text.left >= box.left &&
        text.right <= box.right &&
        text.top >= box.top - 2 &&
        text.bottom <= box.bottom + 2;
      return { whole, left: box.left, direction, legible: parseFloat(fontSize) >= 12 };
    };
    expect(await Promise.all(labels.map((label) => button(page, label).evaluate(measure)))).toEqual([
      { whole: true, left: 237, direction: 'ltr', legible: true },
      { whole: true, left: 387, direction: 'ltr', legible: false },
      { whole: true, left: 537, direction: 'ltr', legible: true },
      { whole: true, left: 687, direction: 'rtl', legible: true },
    ]);
  });

  it('centres on the screen in a Home Screen app whose viewport is short, and colours the strip', async () => {
    const device = { viewport: { width: 1024, height: 748 }, screen: { width: 768, height: 1024 } };
    const script = () => Object.defineProperty(navigator, 'standalone', { value: true });
    const { page, display } = await staged({ background: '#000080' }, { device, script });
    await display.toButton('Left');
    const column = await page.screenshot({ clip: { x: 512, y: 0, width: 1, height: 748 } });
    const greens = await sharp(column).extractChannel('green').raw().toBuffer();
    expect([greens.indexOf(100), greens.lastIndexOf(100)]).toEqual([384 - 32, 384 + 31]);
    expect((await button(page, 'Left').boundingBox()).y).toBe(698);
    const strip = await page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
    expect(strip).toBe('rgb(0, 0, 128)');
  });
});

it('a test that nobody has answered for 30 minutes pauses, and says why', async () => {
  const { page, display, go, finish } = await staged(trials(2));
  await display.toOnset();
  await page.evaluate(() => Array.from({ length: 31 * 60 * 60 }, window.display.miss).length);
  await display.step(2);
  await go('Begin');
  expect(dataOf(await finish(), 'test_interrupted')[0]).toBe('nobody answered');
});
