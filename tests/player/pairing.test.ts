import { expect, it } from 'vitest';
import { startLab } from '../support/lab.js';
import { button, pairedPage, stored } from '../support/player.js';

/** Keeps a request waiting, and gives the function that lets it go. */
function holdRequest(page, route) {
  return new Promise((resolve) => void page.route(`**/${route}?*`, (held) => resolve(() => held.continue())));
}

/** Runs in the page. Other transactions on the settings queue up, and are counted, until `open` is set. */
async function blockSettings() {
  const request = indexedDB.open('psypad');
  await new Promise((resolve) => (request.onsuccess = resolve));
  const gate = { open: false, queued: 0 };
  const store = request.result.transaction('settings', 'readwrite').objectStore('settings');
  const stayBusy = () => gate.open || (store.count().onsuccess = stayBusy);
  stayBusy();
  const { transaction } = IDBDatabase.prototype;
  IDBDatabase.prototype.transaction = function (...args) {
    gate.queued++;
    return transaction.apply(this, args);
  };
  return gate;
}

it('a new pairing is not undone by a sync that began under the old one', async () => {
  const lab = await startLab();
  const page = await pairedPage(lab);
  await page.goto('about:blank');
  const requests = [holdRequest(page, 'device'), holdRequest(page, 'pair')];
  await page.goto((await lab.pairing({ participant: 'p01' })).url);
  const releases = await Promise.all(requests);

  const gate = await page.evaluateHandle(blockSettings);
  for (const [index, release] of releases.entries()) {
    await release();
    await expect.poll(() => gate.evaluate(({ queued }) => queued)).toBe(index + 1);
  }
  await gate.evaluate((state) => (state.open = true));

  await button(page, 'Log in').waitFor();
  const link = (await stored(page, 'settings')).find(({ token }) => token);
  expect(link.device.participant).toBe('p01');
});
