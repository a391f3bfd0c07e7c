// A player is given only the tests that it can run, and can't damage the rest.
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { getKey, removeTest } from '../../src/engine/config/edit.js';
import { parseParticipant } from '../../src/engine/config/parse.js';
import { stopClockAt } from '../support/clock.js';
import { testDaemon } from '../support/daemon.js';
import { must, participantText, setZip, sha256, stock } from './support/given.js';

const plain = (name, keys = {}) => ({
  name,
  images: 'set',
  mocs: { levels: { 1: 2 } },
  buttons: ['L', 'R'],
  ...keys,
});
const MIXED = stringify({
  tests: [
    plain('New', { images: 'other', factors: { eye: 'left' } }),
    plain('Old'),
    plain('Off', { enabled: false, factors: { eye: 'right' } }),
  ],
});
const names = ({ config }) => config.tests.map(({ name }) => name);

async function lab() {
  const daemon = await testDaemon();
  await stock(daemon, ['p01', 'p02']);
  await must(daemon, 'PUT', 'images/other', setZip(['1', '3']));
  await must(daemon, 'PUT', 'participants/p01', { text: MIXED, force: true });
  return { daemon, device: await daemon.pair({ name: 'Lab', mayEdit: true }) };
}

test('a player that names no format gets neither the settings, the text nor the images of a newer test', async () => {
  const { daemon, device } = await lab();
  const record = await daemon.get('participants/p01', device);
  expect(names(record)).toEqual(['Old']);
  expect(record).toMatchObject({ withheld: ['New', 'Off'], bundles: [{ name: 'set' }] });
  expect(getKey(record.text, ['tests'])).toMatchObject([{ name: 'Old' }]);
  expect((await daemon.get('participants', device))[1].revision).toBe(record.revision);
  // Everyone else is as they always were, and an account is given everything.
  const text = participantText();
  expect(await daemon.get('participants/p02', device)).toMatchObject({ text, revision: sha256(text) });
  expect(await daemon.get('participants/p01')).toMatchObject({ text: MIXED, revision: sha256(MIXED) });
});

test('a player of format 2 is given no test that has pauseAfter or sampling', async () => {
  const { daemon, device } = await lab();
  const tests = [
    plain('Old'),
    plain('Pausing', { pauseAfter: 8, timing: { responseWindow: '2s' } }),
    plain('Independent', { sampling: 'independent' }),
  ];
  await must(daemon, 'PUT', 'participants/p01', { text: stringify({ tests }), force: true });
  expect(names(await daemon.get('participants/p01?format=2', device))).toEqual(['Old']);
  expect(names(await daemon.get('participants/p01?format=3', device))).toHaveLength(3);
});

test('once it updates, the listing tells it to fetch again, and it gets the whole', async () => {
  const { daemon, device } = await lab();
  const before = await daemon.get('participants', device);
  const after = await daemon.get('participants?format=2', device);
  expect(after.filter(({ revision }, index) => revision !== before[index].revision)).toMatchObject([
    { name: 'p01' },
  ]);
  const record = await daemon.get('participants/p01?format=2', device);
  expect(record).toMatchObject({ text: MIXED, revision: after[1].revision });
  expect([names(record), record.withheld]).toEqual([['New', 'Old', 'Off'], undefined]);
  expect((await daemon.api('GET', 'participants?format=new', undefined, device)).status).toBe(400);
});

test('no edit of a file with tests withheld parses on the device, or is taken by the daemon', async () => {
  const { daemon, device } = await lab();
  const { text, revision } = await daemon.get('participants/p01', device);
  expect(parseParticipant(removeTest(text, 0), 'p01.yaml').problems).toMatchObject([
    { severity: 'error', message: expect.stringContaining('Update this iPad') },
  ]);
  const put = async (query, change) =>
    (await daemon.api('PUT', `participants/p01${query}`, { text: participantText(), ...change }, device)).body
      .error?.code;
  for (const change of [{ baseRevision: revision }, { baseRevision: sha256(MIXED) }, { force: true }])
    expect(await put('', change)).toBe('device-outdated');
  // An edit that it kept from before it updated was made without seeing them.
  expect(await put('?format=2', { baseRevision: revision })).toBe('conflict');
  expect((await daemon.get('participants/p01')).text).toBe(MIXED);
  expect(await put('?format=2', { baseRevision: sha256(MIXED) })).toBeUndefined();
});

test('the list of devices names those that must update, and remembers those that have', async () => {
  const { daemon, device } = await lab();
  await daemon.pair({ name: 'p02 at home', participant: 'p02' });
  expect(await daemon.get('devices')).toMatchObject([
    { name: 'Lab', format: 1, withheld: ['New'] },
    { format: 1, withheld: [] },
  ]);
  await daemon.get('device?format=2', device);
  await daemon.get('images', device);
  await daemon.restart();
  expect((await daemon.get('devices'))[0]).toMatchObject({ format: 2, withheld: [] });
});

test("a device is told the daemon's time at each sync", async () => {
  const daemon = await testDaemon();
  const device = await daemon.pair();
  stopClockAt('2027-01-04T09:00Z');
  expect((await daemon.get('device', device)).now).toBe('2027-01-04T09:00:00.000Z');
});

test("a device's edit that is past a limit is refused by that limit, in a daemon with little memory", async () => {
  const daemon = await testDaemon({ env: { NODE_OPTIONS: '--max-old-space-size=512' } });
  const device = await daemon.pair({ mayEdit: true });
  for (const text of [
    Array.from({ length: 20_000 }, (_, n) => `key${n}: 1\n`).join(''),
    `tests:\n${'  - {}\n'.repeat(50_000)}`,
    `tests:\n${'  - {}\n'.repeat(5000)}`,
    '#'.repeat(2 ** 20 + 1),
  ]) {
    const { body } = await daemon.api('PUT', 'participants/p01', { text }, device);
    expect(body.error.problems).toMatchObject([{ message: expect.stringMatching(/limit of [\d,]+/) }]);
  }
  expect(await must(daemon, 'GET', 'participants')).toHaveLength(1);
});
