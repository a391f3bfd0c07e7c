// Erasing a participant, giving their login to someone else, and logs that may not be whose they seem.
import fs, { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from '../support/cli.js';
import { testDaemon } from '../support/daemon.js';
import { watchDisk } from './support/crash-images.js';
import { allLogs, caseLog, filesIn, must, ourLog, participantText, stock } from './support/given.js';

const HOUR_MS = 3600_000;
const erase = (daemon, name = 'p01') => must(daemon, 'DELETE', `participants/${name}?logs=delete`);
const add = (daemon, name = 'p01') =>
  must(daemon, 'PUT', `participants/${name}`, { text: participantText() });
const send = async (daemon, text, device = undefined, query = '') =>
  (await must(daemon, 'POST', `logs${query}`, text, device)).result;
const filing = async (daemon) =>
  (await allLogs(daemon)).map(({ participant, apart }) => participant ?? apart?.reason ?? null);
const holding = (folder, word) =>
  Object.entries(filesIn(folder)).flatMap(([path, text]) => (text.includes(word) ? path : []));

async function lab() {
  const daemon = await testDaemon();
  await stock(daemon, ['p01', 'p02']);
  return daemon;
}

/** Gives a function that moves the clock on by an hour, and says what it now reads. */
function setClock() {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  return () => vi.setSystemTime(Date.now() + HOUR_MS) && Date.now();
}

test('an erasure leaves no trace of the login: not in set-aside logs, logs kept apart, devices or notices', async () => {
  const daemon = await lab();
  const refusing = createServer((_, response) => response.writeHead(500).end());
  await new Promise((resolve) => refusing.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => refusing.close());
  await must(daemon, 'POST', 'notify/destinations', {
    address: `http://127.0.0.1:${refusing.address().port}/`,
  });
  await daemon.pair({ name: 'Home', participant: 'p01' });
  await must(daemon, 'POST', 'pairings', { participant: 'p01' });
  const { id } = await must(daemon, 'POST', 'logs?participant=p01', caseLog('app2-floor.log'));
  await send(daemon, ourLog(), await daemon.pair({ participant: 'p02' }));
  await expect.poll(() => holding(daemon.data, id)).toContain('outbox.json');
  const aside = join(daemon.data, 'logs', 'set-aside');
  const theirs = ourLog({ participant: 'p02' });
  mkdirSync(aside);
  writeFileSync(join(aside, 'unsent-01.1.log'), ourLog());
  writeFileSync(join(aside, `${id}.2.log`), caseLog('app2-floor.log'));
  writeFileSync(join(aside, 'unsent-02.3.log'), theirs);

  expect(await erase(daemon)).toEqual({ name: 'p01', logsKept: 0, logsDeleted: 2, devices: ['Home'] });
  expect([holding(daemon.data, 'p01'), holding(daemon.data, id)]).toEqual([[], []]);
  expect(Object.values(filesIn(aside))).toEqual([theirs]);
  expect((await daemon.get('notify')).destinations).toMatchObject([{ waiting: 0 }]);
});

test.skipIf(process.platform === 'win32')(
  'after a kill or a power cut at any step, an erasure is undone or finished at the next start',
  async () => {
    const root = tempFolder();
    const disk = await watchDisk(root);
    const daemon = await testDaemon({ data: root });
    for (const description of ['secret', 'secret too'])
      await must(daemon, 'PUT', 'participants/p01', { text: `description: ${description}`, force: true });
    await send(daemon, ourLog({ test: 'secret' }));
    await send(daemon, ourLog({ participant: 'p02' }));
    disk.since();
    await erase(daemon);
    const [answered, during] = [disk.now(), disk.since()];
    disk.stop();

    const outcomes = new Map();
    const outcomeOf = async (files) => {
      const key = JSON.stringify(Object.entries(files).sort());
      if (outcomes.has(key)) return outcomes.get(key);
      const next = await testDaemon({ data: tempFolder(files) });
      outcomes.set(key, `${(await filing(next)).join()}; ${holding(next.data, 'secret').length} files`);
      await next.kill();
      return outcomes.get(key);
    };
    for (const files of answered) expect(await outcomeOf(files)).toBe('p02; 0 files');
    for (const files of during) await outcomeOf(files);
    // Two revisions, the store, the log and the index.
    expect(new Set(outcomes.values())).toEqual(new Set(['p01,p02; 5 files', 'p02; 0 files']));
    expect(outcomes.size).toBeGreaterThan(5);
  },
);

test("an erased participant's unsent log stays erased, whoever sends it, and everyone else's arrives", async () => {
  const daemon = await lab();
  const [home, shared] = [await daemon.pair({ participant: 'p01' }), await daemon.pair()];
  await erase(daemon);
  await daemon.restart();
  for (const sender of [
    home,
    shared,
    await daemon.pair(),
    await daemon.pair({ participant: 'p02' }),
    undefined,
  ])
    expect(await send(daemon, ourLog(), sender)).toBe('erased');
  expect(await send(daemon, caseLog('app2-floor.log'), shared, '?participant=P01')).toBe('erased');
  expect(await send(daemon, ourLog(), shared, '?force=1')).toBe('erased');
  expect(await send(daemon, ourLog({ beganMs: Date.now() + HOUR_MS }), home)).toBe('erased');
  expect(await send(daemon, ourLog({ participant: 'p02' }), shared)).toBe('stored');
  expect(holding(daemon.data, 'p01')).toEqual([]);
  expect(await send(daemon, ourLog(), undefined, '?force=1')).toBe('stored');
});

test('when the login is given again, logs go by when they began, and a doubtful one is kept apart', async () => {
  const later = setClock();
  const daemon = await lab();
  const [shared, old] = [await daemon.pair(), later()];
  later();
  await erase(daemon);
  const between = later();
  later();
  await add(daemon);
  const [fresh, now] = [await daemon.pair({ participant: 'p01' }), later()];
  const fast = { clock: { aheadMs: now - old, syncedAt: old } };
  const results = [];
  for (const [keys, device] of [
    [{ beganMs: old }, shared],
    [{ beganMs: old }, fresh],
    [{ beganMs: now, ...fast }, shared],
    [{ beganMs: between }, shared],
    [{ beganMs: now }, shared],
    [{ beganMs: 86_400_000 }, fresh],
  ])
    results.push(await send(daemon, ourLog(keys), device));
  expect(results).toEqual(['erased', 'erased', 'erased', 'stored', 'stored', 'stored']);
  expect(await filing(daemon)).toEqual(['earlier-participant', 'p01', 'p01']);
});

test.each(['?logs=keep', '?logs=delete'])(
  'after a removal with %s, what was paired for p01 never reaches the next p01',
  async (query) => {
    const daemon = await lab();
    const home = await daemon.pair({ participant: 'p01', mayEdit: true });
    const { code } = await must(daemon, 'POST', 'pairings', { participant: 'p01' });
    await must(daemon, 'DELETE', `participants/p01${query}`);
    const put = () => daemon.api('PUT', 'participants/p01', { text: '', force: true }, home);
    expect((await put()).status).toBe(403);
    const { bundles } = await add(daemon);
    expect([await daemon.get('participants', home), await daemon.get('images', home)]).toEqual([[], []]);
    for (const path of ['participants/p01', `bundles/${bundles[0].hash}`])
      expect((await daemon.api('GET', path, undefined, home)).status).toBe(404);
    expect([(await put()).status, (await daemon.api('POST', 'pair', { code })).status]).toEqual([403, 401]);
    await send(daemon, ourLog({ beganMs: Date.now() + HOUR_MS }), home);
    expect(await filing(daemon)).toEqual(query.endsWith('keep') ? ['earlier-participant'] : []);
    expect(await daemon.get('devices')).toMatchObject([{ participantRemoved: true }]);
    expect(await daemon.get('participants', await daemon.pair({ participant: 'p01' }))).toHaveLength(1);
  },
);

test("a removed participant's own iPad still delivers the logs that it holds", async () => {
  const daemon = await lab();
  const home = await daemon.pair({ participant: 'p01' });
  await must(daemon, 'DELETE', 'participants/p01');
  await send(daemon, ourLog(), home);
  expect(await filing(daemon)).toEqual(['p01']);
});

test('a client can ask who was removed or erased, and a confined device only about its own', async () => {
  const daemon = await lab();
  await add(daemon, 'p03');
  const [home, shared] = [await daemon.pair({ participant: 'p01' }), await daemon.pair()];
  await must(daemon, 'DELETE', 'participants/p02');
  for (const name of ['p03', 'p01']) await erase(daemon, name);
  await add(daemon);
  const ask = (as) =>
    must(daemon, 'POST', 'removals', { names: ['P01', 'p02', 'p03', 'p04', 'default'] }, as);
  const removals = await ask(undefined);
  expect(removals).toMatchObject([
    { name: 'P01', erased: true, reused: true },
    { name: 'p02', erased: false },
    { name: 'p03', erased: true, reused: false },
  ]);
  expect([await ask(shared), await ask(home)]).toEqual([removals, [{ ...removals[0], reused: false }]]);
  expect([home.device.erasedAt, (await daemon.get('device', home)).erasedAt]).toEqual([null, removals[0].at]);
});

test("a confined device's log of someone else is kept apart, and can't alter theirs", async () => {
  const daemon = await lab();
  const home = await daemon.pair({ name: 'Home', participant: 'p01' });
  const p02 = (keys) => ourLog({ participant: 'p02', ...keys });
  const [begun, stray] = [p02({ id: 'sitting-1', ended: false }), p02({ visit: 1, day: '2027-01-04' })];
  await send(daemon, begun);
  await send(daemon, p02({ id: 'sitting-1' }), home);
  await send(daemon, ourLog(), home, '?participant=p02');
  await send(daemon, stray, home, '?participant=p01');
  await daemon.restart();
  const apart = { participant: null, apart: { claimed: 'p02', sender: 'Home', reason: 'other-participant' } };
  expect(await allLogs(daemon)).toMatchObject([{ participant: 'p02', text: begun }, apart, apart, apart]);
  expect((await daemon.get('participants/p02', await daemon.pair())).finished).toBeUndefined();
  // Only someone who may, and who says whose it is, puts it among the results.
  expect([await send(daemon, stray, home, '?participant=p02'), await send(daemon, stray)]).toEqual([
    'duplicate',
    'duplicate',
  ]);
  expect(await send(daemon, stray, undefined, '?participant=p02')).toBe('replaced');
  expect((await daemon.get('logs?participant=p02')).logs.map((log) => log.apart)).toEqual([
    undefined,
    undefined,
  ]);
});

test("a device's log of another study is kept apart, even under a login that this study erased", async () => {
  const daemon = await lab();
  const device = await daemon.pair();
  await send(daemon, ourLog({ study: 'pilot' }), device);
  await must(daemon, 'POST', 'changes', { study: { text: 'id: real\n' } });
  await erase(daemon, 'p02');
  const stray = ourLog({ study: 'pilot' });
  const texts = [ourLog({ study: 'real' }), ourLog(), stray, ourLog({ study: 'pilot', participant: 'p02' })];
  for (const text of texts) expect(await send(daemon, text, device)).toBe('stored');
  expect(await send(daemon, stray, device, '?participant=p01')).toBe('duplicate');
  await daemon.restart();
  expect(await filing(daemon)).toEqual(['p01', 'p01', 'p01', 'other-study', 'other-study']);
  // The researcher has the last word.
  expect(await send(daemon, stray, undefined, '?participant=p01')).toBe('other-study');
  expect(await send(daemon, stray, undefined, '?participant=p01&force=1')).toBe('replaced');
  expect(await filing(daemon)).toEqual(['p01', 'p01', 'p01', 'other-study', 'p01']);
});

test('importing a log that was kept apart extends the shorter one among the results, and makes no second', async () => {
  const daemon = await lab();
  const whole = ourLog({ participant: 'p02' });
  await send(daemon, `${whole.split('\n', 1)[0]}\n`);
  await send(daemon, whole, await daemon.pair({ participant: 'p01' }));
  expect(await send(daemon, whole, undefined, '?participant=p02')).toBe('replaced');
  expect(await send(daemon, whole, undefined, '?participant=p02')).toBe('duplicate');
  const { logs } = (await daemon.api('GET', 'logs?text=1')).body;
  expect(logs.filter(({ apart }) => !apart)).toMatchObject([{ participant: 'p02', text: whole }]);
});

test('a nameless log gains its name when it is sent again with one, and comes again after the cursor', async () => {
  const daemon = await lab();
  const text = caseLog('app2-floor.log');
  const { id } = await must(daemon, 'POST', 'logs', text);
  const { cursor } = await daemon.get('logs');
  expect(await send(daemon, text.slice(0, 2000), await daemon.pair(), '?participant=p02')).toBe('replaced');
  expect([await send(daemon, text, undefined, '?participant=p02'), await send(daemon, text)]).toEqual([
    'duplicate',
    'duplicate',
  ]);
  await daemon.restart();
  expect((await daemon.get(`logs?text=1&after=${cursor}`)).logs).toMatchObject([
    { id, participant: 'p02', text },
  ]);
  expect(await filing(daemon)).toEqual(['p02']);
});

test("an erasure succeeds though someone else's replaced log goes while it looks for stray files", async () => {
  const daemon = await lab();
  const aside = join(daemon.data, 'logs', 'set-aside');
  mkdirSync(aside);
  writeFileSync(join(aside, 'passing-1.1.log'), ourLog({ participant: 'p02' }));
  const { readdir } = fs.promises;
  vi.spyOn(fs.promises, 'readdir').mockImplementation(async (path) => {
    const names = await readdir(path);
    if (path === aside) fs.rmSync(join(aside, names[0]));
    return names;
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });
  expect(await erase(daemon)).toMatchObject({ name: 'p01' });
  expect(filesIn(aside)).toEqual({});
});
