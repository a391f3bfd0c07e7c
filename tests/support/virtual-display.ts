// A display that a test controls, so that timing is checked the same way however busy the machine is.
import { CENTRE_PIXEL } from './player.js';

function install({ hz, centrePixel }) {
  const realFrame = window.requestAnimationFrame.bind(window);
  let callbacks = [];
  let refreshes = 0;
  const time = () => Math.floor(10_000 + (refreshes * 1000) / hz);

  window.requestAnimationFrame = (callback) => callbacks.push(callback);
  performance.now = time;
  Object.defineProperty(Event.prototype, 'timeStamp', { get: time });

  const display = (window.display = {
    free: true,
    /** For each refresh: the middle pixel, and the names of the visible buttons. */
    trace: [],
    /** A refresh in which the page gets no frame. */
    miss() {
      refreshes++;
      display.trace.push(display.trace.at(-1));
    },
    async step(count = 1) {
      for (let done = 0; done < count; done++) {
        refreshes++;
        const due = callbacks;
        callbacks = [];
        for (const callback of due) callback(time());
        await new Promise((resolve) => setTimeout(resolve));
        const buttons = [...document.querySelectorAll('.controls button')].filter(
          ({ style }) => style.visibility === 'visible',
        );
        display.trace.push({ pixel: centrePixel(), buttons: buttons.map(({ ariaLabel }) => ariaLabel) });
      }
    },
  });
  const loop = () => realFrame(() => (display.free ? display.step() : Promise.resolve()).then(loop));
  loop();
}

/** Call before the page loads. Frames then run by themselves, until `hold`. */
export async function virtualDisplay(page, hz = 60) {
  await page.addInitScript(`(${install})({ hz: ${hz}, centrePixel: () => ${CENTRE_PIXEL} })`);
  return {
    hold: () => page.evaluate(() => void (window.display.free = false)),
    release: () => page.evaluate(() => void (window.display.free = true)),
    step: (count) => page.evaluate((n) => window.display.step(n), count),
    miss: () => page.evaluate(() => window.display.miss()),
    /** Steps until a stimulus shows on the black stage, and gives the number of refreshes that took. */
    toOnset: () =>
      page.evaluate(async () => {
        const from = window.display.trace.length;
        do await window.display.step();
        while (!window.display.trace.at(-1).pixel?.some(Boolean));
        return window.display.trace.length - from;
      }),
    /** Steps until the button of this name shows. */
    toButton: (name) =>
      page.evaluate(async (label) => {
        do await window.display.step();
        while (!window.display.trace.at(-1).buttons.includes(label));
      }, name),
    trace: () => page.evaluate(() => window.display.trace),
  };
}
