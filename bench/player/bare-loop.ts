// The limit of what a page can do: pictures decoded beforehand, flipped on a canvas by frame timestamps, and no more.
import { once } from 'node:events';
import express from 'express';

const PAGE = '<!doctype html><body style="margin: 0; overflow: hidden; background: #000"><canvas></canvas>';

/** Runs in the page, and gives the time of each onset. */
async function flip({ bareTrials, trials, frameMs, restMs }) {
  const decode = async (path) => createImageBitmap(await (await fetch(path)).blob());
  const paths = [...new Set(bareTrials.flat().flatMap(({ files }) => files))];
  const pictures = new Map(await Promise.all(paths.map(async (path) => [path, await decode(path)])));
  const canvas = document.querySelector('canvas');
  [canvas.width, canvas.height] = [innerWidth * devicePixelRatio, innerHeight * devicePixelRatio];
  canvas.style.cssText = `display: block; width: ${innerWidth}px; height: ${innerHeight}px`;
  const context = canvas.getContext('2d', { alpha: false });
  // The first frames of a canvas are slow, as the browser finds memory for them.
  for (let frame = 0; frame < 10; frame++) {
    context.fillRect(0, 0, canvas.width, canvas.height);
    await new Promise(requestAnimationFrame);
  }
  const { width, height } = pictures.get(paths[0]);
  const [left, top] = [(canvas.width - width) >> 1, (canvas.height - height) >> 1];

  const onsets = [];
  for (let dueMs = performance.now() + 700; onsets.length <= trials;) {
    let timeMs;
    do timeMs = await new Promise(requestAnimationFrame);
    while (timeMs < dueMs - 8);
    if (onsets.length === trials) break;
    const startMs = timeMs;
    const items = bareTrials[onsets.length % bareTrials.length].map((item) => ({
      onsetMs: 0,
      at: [0, 0],
      ...item,
    }));
    const lengthMs = Math.max(...items.map(({ onsetMs, files }) => onsetMs + files.length * frameMs));
    onsets.push(startMs);
    for (; ; timeMs = await new Promise(requestAnimationFrame)) {
      for (const item of items) {
        const due = item.files[Math.floor((timeMs - startMs - item.onsetMs + 8) / frameMs)];
        if (due === item.shown) continue;
        if (due) context.drawImage(pictures.get(due), left + item.at[0], top - item.at[1]);
        else context.fillRect(left + item.at[0], top - item.at[1], width, height);
        item.shown = due;
      }
      if (timeMs - startMs + 8 >= lengthMs) break;
    }
    dueMs = startMs + lengthMs + restMs;
  }
  return onsets;
}

/** Loads the page, and hands `work` a function that runs the loop on pictures in `folder`. */
export async function withBareLoop(page, folder, work) {
  const app = express().use(express.static(folder));
  const server = app.get('/', (_, response) => response.send(PAGE)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    // tsx wraps each named function in a call of this.
    await page.evaluate('window.__name = (named) => named');
    return await work((settings) => page.evaluate(flip, settings));
  } finally {
    server.close().closeAllConnections();
  }
}
