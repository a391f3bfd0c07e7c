// A real daemon that holds a study, for tests of the player.
import { createHash } from 'node:crypto';
import { cpSync } from 'node:fs';
import { expect, TestRunner } from 'vitest';
import { stringify } from 'yaml';
import { tempFolder } from './cli.js';
import { launchDaemon, testDaemon } from './daemon.js';
import { png, zip } from './image-files.js';
import { oncePerFile } from './once-per-file.js';

export function flatPng(colour, width = 64, height = width) {
  return png(colour, { width, height });
}

/** Returns a string that is the same only for sets with the same files. */
export function fingerprintOf(files) {
  const hash = createHash('sha256');
  for (const [path, bytes] of Object.entries(files)) hash.update(path).update(bytes);
  return hash.digest('hex');
}

/** Flat stills whose colour tells what they are: red is the level, green 100 times the answer, and blue `version`. */
export async function colourCodedSet(levels, { answers = [1, 2], version = 1 } = {}) {
  const files = {};
  for (const level of levels) {
    for (const answer of answers)
      files[`${level}/${answer}_1.png`] = await flatPng([level, 100 * answer, version]);
  }
  return files;
}

/** The YAML keys of a short test on the set `set`, with these laid over them. */
export function simpleTest(keys = {}) {
  const method = keys.staircases ? {} : { mocs: { levels: { 1: 2 } } };
  return { name: 'Simple', images: 'set', buttons: ['Left', 'Right'], ...method, ...keys };
}

async function callAsOwner(daemon, ...request) {
  const { status, body } = await daemon.api(...request);
  if (status >= 400) throw new Error(JSON.stringify(body));
  return body;
}

const putSet = (daemon, name, files) => callAsOwner(daemon, 'PUT', `images/${name}`, zip(files));

/** Daemons that have taken in some image sets and then stopped, by the fingerprints of those sets. */
const stockedDaemons = oncePerFile(
  async () => new Map(),
  (daemons) => Promise.all([...daemons.values()].map((daemon) => daemon.dispose())),
);
const testsWithLab = new WeakSet();

/**
 * Returns a new data folder that holds these sets. Taking in a set costs ten times as much as starting a daemon, and a
 * new account twenty times, so one daemon of the file takes them in, and each test runs a copy of its folder.
 */
async function dataFolderWith(sets) {
  const test = TestRunner.getCurrentTest();
  const daemons = await stockedDaemons();
  // Copies have the same account and tokens, so a test's second lab is not copied from its first.
  const another = testsWithLab.has(test) ? daemons.size : null;
  testsWithLab.add(test);
  const key = JSON.stringify([another, Object.keys(sets), Object.values(sets).map(fingerprintOf)]);
  if (!daemons.has(key)) {
    const daemon = await launchDaemon();
    daemons.set(key, daemon);
    for (const [name, files] of Object.entries(sets)) await putSet(daemon, name, files);
    await daemon.kill();
  }
  const folder = tempFolder();
  cpSync(daemons.get(key).data, folder, { recursive: true });
  return folder;
}

/**
 * `sets` maps names to files, and `participants` maps names to lists of tests, or to YAML text. A `data` folder is used
 * as it is, with no sets added. A test that must kill the daemon outright sets `spawned`.
 */
export async function startLab({
  sets = undefined,
  participants = { p01: [simpleTest()] },
  data = undefined,
  spawned = false,
} = {}) {
  data ??= await dataFolderWith(sets ?? { set: await colourCodedSet([1]) });
  const daemon = await testDaemon({ data, spawned });
  const call = (...request) => callAsOwner(daemon, ...request);
  const texts = async () => (await call('GET', 'logs?text=1')).logs.map(({ text }) => text);
  const lab = {
    daemon,
    putSet: (name, files) => putSet(daemon, name, files),
    putParticipant(name, tests) {
      const text = typeof tests === 'string' ? tests : stringify({ tests });
      return call('PUT', `participants/${name}`, { text, baseRevision: null, force: true });
    },
    putStudy: (text) => call('POST', 'changes', { study: { text, baseRevision: null, force: true } }),
    /** Takes the options of `POST pairings`, and gives {code, url}. */
    pairing: (options = {}) => call('POST', 'pairings', options),
    /** The texts of the logs on the daemon, oldest first, once there are exactly this many. */
    async logs(count) {
      if (!(count > 0)) throw new Error('A wait for no logs would end at once. Use `logsAfterSync` instead.');
      await expect.poll(async () => (await texts().catch(() => [])).length, { timeout: 60_000 }).toBe(count);
      return texts();
    },
    /** The same, once a device has synced. It sends its logs before it asks about itself, so none is still to come. */
    async logsAfterSync(page) {
      const asked = page.waitForResponse(`${daemon.url}/api/v1/device?*`);
      await Promise.all([asked, syncNow(page)]);
      return texts();
    },
  };
  for (const [name, tests] of Object.entries(participants)) await lab.putParticipant(name, tests);
  return lab;
}

/** Tells a device that its network is back, which spares a test the wait for the next retry. */
export function syncNow(page) {
  return page.evaluate(() => void dispatchEvent(new Event('online')));
}

/** The data of every line of a log with this identifier. */
export function dataOf(log, id) {
  return log
    .split('\n')
    .map((line) => line.split('|'))
    .filter((fields) => fields[1] === id)
    .map((fields) => fields[2]);
}

export function idsOf(log) {
  return log
    .trimEnd()
    .split('\n')
    .map((line) => line.split('|')[1]);
}
