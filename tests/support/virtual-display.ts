// A display that a test controls, so that timing is checked the same way however busy the machine is.
import { CENTRE_PIXEL } from './player.js';
import { virtualClock } from './virtual-clock.js';

/** Runs in the page. Returns a function that resolves once no worker owes a reply and no transaction is open. */
function watchWork() {
  const pending = new Set();
  const track = (work) => {
    pending.add(work);
    work.then(() => pending.delete(work));
  };
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (call, ...rest) {
    track(
      new Promise((done) => this.addEventListener('message', ({ data }) => data.id === call.id && done())),
    );
    postMessage.call(this, call, ...rest);
  };
  const { transaction } = IDBDatabase.prototype;
  IDBDatabase.prototype.transaction = function (...args) {
    const opened = transaction.apply(this, args);
    track(
      new Promise((done) => ['complete', 'abort'].forEach((type) => opened.addEventListener(type, done))),
    );
    return opened;
  };
  return async () => {
    while (pending.size > 0) {
      await Promise.all(pending);
      await window.clock.nextTask();
    }
  };
}

/** Runs in the page. */
function install(centrePixel, workDone) {
  const { clock } = window;
  const display = (window.display = {
    /** For each refresh: the middle pixel, the names of the visible buttons, and the progress if it shows. */
    trace: [],
    /** The RGBA values in an area of the stage's canvas, or null once the stage has stopped. */
    pixels(area) {
      const canvas = document.querySelector('.controls') && document.querySelector('.stage canvas');
      return canvas?.getContext('2d').getImageData(...area).data ?? null;
    },
    /** A refresh in which the page gets no frame. */
    miss() {
      clock.skip();
      display.trace.push(display.trace.at(-1));
    },
    /** Decoding and storing end before each refresh, as if they took no time, unless `awaitWork` is false. */
    async step(count = 1, { awaitWork = true } = {}) {
      for (let done = 0; done < count; done++) {
        if (awaitWork) await workDone();
        await clock.refresh();
      }
    },
  });
  clock.onRefresh = async () => {
    // The stage shows its buttons from a timer, which this one follows.
    await new Promise((resolve) => setTimeout(resolve));
    const buttons = [...document.querySelectorAll('.controls button')].filter(
      ({ style }) => style.visibility === 'visible',
    );
    const mark = document.querySelector('.controls [role=progressbar]');
    const progress = mark?.style.visibility === 'visible' ? mark.ariaValueNow : undefined;
    display.trace.push({
      pixel: centrePixel(),
      buttons: buttons.map(({ ariaLabel }) => ariaLabel),
      progress,
    });
  };
}

/** Call before the page loads. Frames then run by themselves, until `hold`. */
export async function virtualDisplay(page, hz = 60) {
  await page.addInitScript(`${virtualClock(hz)}; (${install})(() => ${CENTRE_PIXEL}, (${watchWork})())`);
  return {
    hold: () => page.evaluate(() => void (window.clock.held = true)),
    release: () =>
      page.evaluate(() => {
        window.clock.held = false;
        void window.clock.run();
      }),
    step: (count, options) => page.evaluate((given) => window.display.step(...given), [count, options]),
    miss: () => page.evaluate(() => window.display.miss()),
    /** Steps until a stimulus shows on the black stage, and gives the number of refreshes that took. */
    toOnset: () =>
      page.evaluate(async () => {
        const from = window.display.trace.length;
        do await window.display.step();
        while (!window.display.trace.at(-1).pixel?.some(Boolean));
        return window.display.trace.length - from;
      }),
    /** `area` is [left, top, width, height], in device pixels. */
    pixels: (area) => page.evaluate((given) => window.display.pixels(given), area),
    /** Steps until an area is no longer of one colour, and gives true; or until the stage stops, and gives false. */
    toPicture: (area) =>
      page.evaluate(async (given) => {
        for (let pixels; (pixels = window.display.pixels(given)); await window.display.step()) {
          if (pixels.some((value, i) => value !== pixels[i % 4])) return true;
        }
        return false;
      }, area),
    /** Steps until the button of this name shows. */
    toButton: (name) =>
      page.evaluate(async (label) => {
        do await window.display.step();
        while (!window.display.trace.at(-1).buttons.includes(label));
      }, name),
    trace: () => page.evaluate(() => window.display.trace),
  };
}
