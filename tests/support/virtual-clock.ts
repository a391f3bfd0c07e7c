// A page's frames and its `performance.now()`, taken off the real clock. The stage knows time only through these two
// and the timestamps of events, so a test need not sit through a lead-in, and a busy machine makes no frame late.

/** Runs in the page. */
function install(hz) {
  const SPEED_UP = 10;
  const requestRealFrame = window.requestAnimationFrame.bind(window);
  const callbacks = new Map();
  let requests = 0;
  let refreshes = 0;
  let running = false;
  const time = () => Math.floor(10_000 + (refreshes * 1000) / hz);

  // WebKit would send the messages of a MessageChannel through another process.
  const waiting = [];
  addEventListener('message', () => waiting.shift()());

  const clock = (window.clock = {
    /** While this is set, frames come only when `refresh` is called. */
    held: false,
    /** How many times a function given to `setInterval` has run. */
    intervalTicks: 0,
    /** Is awaited after each refresh. */
    onRefresh() {},
    /** Resolves in a new task. Unlike a chain of timers, it is never slowed down by the browser. */
    nextTask: () => new Promise((resolve) => postMessage(waiting.push(resolve))),
    /** Resolves once the browser has really painted what the page now holds. */
    async painted() {
      for (let frames = 0; frames < 3; frames++) await new Promise(requestRealFrame);
    },
    /** Lets a refresh go by in which the page gets no frame. */
    skip: () => void refreshes++,
    async refresh() {
      refreshes++;
      const due = [...callbacks.values()];
      callbacks.clear();
      for (const callback of due) callback(time());
      await clock.nextTask();
      await clock.onRefresh();
    },
    /** Gives frames for as long as the page asks for them, unless the clock is held. */
    async run() {
      if (running) return;
      running = true;
      await clock.nextTask();
      while (!clock.held && callbacks.size > 0) {
        await clock.refresh();
        if (refreshes % SPEED_UP === 0) await new Promise((resolve) => setTimeout(resolve, 1000 / hz));
      }
      running = false;
    },
  });

  window.requestAnimationFrame = (callback) => {
    callbacks.set(++requests, callback);
    void clock.run();
    return requests;
  };
  window.cancelAnimationFrame = (request) => void callbacks.delete(request);
  performance.now = time;
  Object.defineProperty(Event.prototype, 'timeStamp', { get: time });

  const { setInterval } = window;
  window.setInterval = (callback, ms) =>
    setInterval(() => {
      callback();
      clock.intervalTicks++;
    }, ms / SPEED_UP);
}

/** Returns page code after which frames and intervals come ten times as fast. Dates and timeouts are left alone. */
export function virtualClock(hz = 60) {
  return `(${install})(${hz})`;
}

/** Runs in the page, on either clock. Resolves once an answer would no longer be taken for a bounce of the last. */
export async function outlastBounce() {
  for (const end = performance.now() + 260; performance.now() < end;)
    await new Promise(requestAnimationFrame);
}
