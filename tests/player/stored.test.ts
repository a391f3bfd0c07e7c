// Devices' databases, as players left them.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { summarize } from '../../src/engine/analysis/summary.js';
import { readLogs } from '../../src/engine/log/read.js';
import { psypad, tempFolder } from '../support/cli.js';
import { faultyNetwork } from '../support/faulty-network.js';
import { dataOf, startLab } from '../support/lab.js';
import { button, logIn, quickDevice, setDate, sit } from '../support/player.js';
import { openPanel, shows, tap } from './admin/panel.js';

/** Runs in the page. */
async function writeDatabase({ version, stores }) {
  const opening = indexedDB.open('psypad', version);
  opening.onupgradeneeded = () => {
    for (const { name, keyPath, indexes, records } of stores) {
      const store = opening.result.createObjectStore(name, { keyPath });
      for (const index of indexes) store.createIndex(...index);
      for (const { key, value, base64 } of records) {
        const bytes = base64 && Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)).buffer;
        store.put(bytes ?? value, keyPath ? undefined : key);
      }
    }
  };
  await new Promise((resolve, reject) => Object.assign(opening, { onsuccess: resolve, onerror: reject }));
  opening.result.close();
}

/** A device with this database, a minute after its last answer, behind a network that lets no call through yet. */
async function deviceWith(fixture, { data = undefined, ...options } = {}) {
  const database = JSON.parse(readFileSync(`fixtures/stored/${fixture}`, 'utf8'));
  const values = (store) =>
    database.stores.find(({ name }) => name === store).records.map(({ value }) => value);
  const lab = await startLab({ sets: {}, participants: {}, data });
  const network = await faultyNetwork(lab.daemon);
  network.fault = ({ url }) => (url.includes('/api/') ? 'dead' : undefined);
  const link = values('settings').find(({ server }) => server);
  Object.assign(link, { server: `${network.origin}/`, token: (await lab.daemon.pair()).token });

  const page = await quickDevice(options);
  await setDate(page, values('sittings')[0].savedAt + 60_000);
  await page.goto(`${network.origin}/licences.txt`);
  await page.evaluate(writeDatabase, database);
  await page.goto(network.origin);
  return { lab, network, page, values };
}

// It has a sent log and an unsent one, a participant added on the device, an admin password, and a staircase that broke
// off after two correct answers.
it('a version 1 database opens whole: its password, edits, images, unfinished test and logs', async () => {
  const { lab, network, page, values } = await deviceWith('device-v1.json');
  await openPanel(page);
  await shows(page, /p02\s+Not pushed/);
  await tap(page, 'Log out', 'Just log out');
  await logIn(page);
  await page.getByText('This test was interrupted').waitFor();
  await button(page, 'Begin').click();
  expect((await sit(page)).map(({ level }) => level)).toEqual([1, 1]);
  await page.getByRole('heading', { name: 'Second' }).waitFor();

  network.fault = () => undefined;
  await page.reload();
  const logs = await lab.logs(2);
  expect(logs).toContain(values('logs').find(({ state }) => state === 'unsent').text);
  const resumed = logs.find((log) => log.includes('test_resumed'));
  expect(dataOf(resumed, 'answer_correct')).toHaveLength(4);
});

it('a whole lab upgrades: a version 1 data folder, device and study go on together', async () => {
  const [data, cwd] = [tempFolder(), tempFolder()];
  cpSync('fixtures/stored/data-v1', data, { recursive: true });
  const { lab, network, page } = await deviceWith('device-v1.json', { data });
  const before = (await lab.daemon.api('GET', 'logs')).body.logs.length;
  await logIn(page);
  await button(page, 'Begin').click();
  await sit(page);
  await page.getByRole('heading', { name: 'Second' }).waitFor();
  network.fault = () => undefined;
  await page.reload();
  await lab.logs(before + 2);

  const run = async (...args) => {
    const result = await psypad([...args, '--format', 'json'], { cwd, env: lab.daemon.env });
    expect(result.status, result.stderr).toBe(0);
    return result.json();
  };
  await run('pull', 'study');
  const { text } = (await lab.daemon.api('GET', 'participants/p01')).body;
  expect(readFileSync(join(cwd, 'study/participants/p01.yaml'), 'utf8')).toBe(text);
  expect((await run('push', 'study')).participants.map(({ action }) => action)).toEqual([
    'unchanged',
    'unchanged',
  ]);
  const summaries = await run('summarize', 'study/logs/p01');
  expect(summaries.filter(({ flags }) => flags.some(({ code }) => code === 'interrupted'))).toMatchObject([
    { outcome: 'finished', trials: 4 },
  ]);
});

// Its participant has finished the first visit's test, unsent, and answered the first of the diary's two questions.
it('so does one with words, a finished visit and a diary under way', async () => {
  const { lab, network, page } = await deviceWith('device-v1-visits.json', { timezoneId: 'UTC' });
  await page.getByLabel('Participant').fill('p01');
  for (const name of ['Enter', 'Begin', '7', 'Finish']) await button(page, name).click();
  await page.getByText(/next test opens on Wednesday, December 30, 2026/).waitFor();
  network.fault = () => undefined;
  await page.reload();
  const summaries = (await lab.logs(2)).map((log) => summarize(readLogs(log)[0]));
  expect(summaries.map(({ visit }) => visit)).toEqual([1, 1]);
  expect(summaries.find(({ test }) => test === 'Diary').answers).toEqual({ sight: 'Better', sleep: 7 });
});
