// What a crash leaves behind, and a daemon that can write nothing.
import fs, { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { layoutOf, readLockHolder } from '../../src/daemon/locations.js';
import { testDaemon } from '../support/daemon.js';
import { allLogs, filesIn, must, ourLog, participantText, setZip, sha256, stock } from './support/given.js';

/** Nothing new can be made under `root`, though a file can be renamed or written over. Gives a function that makes room. */
async function fillDisk(root) {
  const full = () => Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
  const isNew = (path) => String(path).startsWith(root) && !existsSync(path);
  const creates = (flags = 'r') => typeof flags === 'number' || /[wa]/.test(flags);
  const intercept = (owner, name, refuses, fail) => {
    const real = owner[name];
    vi.spyOn(owner, name).mockImplementation((...args) => (refuses(...args) ? fail(...args) : real(...args)));
  };
  const opensNew = (path, flags) => isNew(path) && creates(flags);
  intercept(fs.promises, 'open', opensNew, () => Promise.reject(full()));
  for (const name of ['mkdir', 'writeFile'])
    intercept(fs.promises, name, isNew, () => Promise.reject(full()));
  intercept(fs, 'openSync', opensNew, () => {
    throw full();
  });
  // The lock's library has its own copy of node:fs.
  const { default: locksFs } = await import('graceful-fs');
  intercept(locksFs, 'mkdir', isNew, (_, done) => done(full()));
  syncBuiltinESMExports();
  const makeRoom = () => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  };
  onTestFinished(makeRoom);
  return makeRoom;
}

test('on a full disk the daemon starts, serves reads, first downloads and backups, and writes once there is room', async () => {
  const daemon = await testDaemon();
  const [hash, device, text] = [await stock(daemon), await daemon.pair(), ourLog()];
  await must(daemon, 'POST', 'logs', text);
  await daemon.kill();
  const layout = layoutOf(daemon.data);
  const [day] = readdirSync(layout.logs);
  writeFileSync(join(layout.logs, day, `unlisted.${Date.now() * 2000}.log`), '');
  const makeRoom = await fillDisk(daemon.data);
  await daemon.restart();

  expect([existsSync(layout.lock), readLockHolder(layout)?.url]).toEqual([false, daemon.url]);
  expect((await daemon.get('participants/p01?format=2', device)).text).toBe(participantText());
  expect(await allLogs(daemon)).toMatchObject([{ text }]);
  expect(sha256(await daemon.get(`bundles/${hash}`, device))).toBe(hash);
  expect((await daemon.get('backup')).includes('psypad-backup.json')).toBe(true);
  for (const call of [
    ['POST', 'logs', ourLog()],
    ['DELETE', 'participants/p01?logs=delete'],
  ])
    expect((await daemon.api(...call)).body.error.code).toBe('disk-full');

  makeRoom();
  await must(daemon, 'DELETE', 'participants/p01');
  expect(existsSync(layout.lock)).toBe(true);
  // The download was remembered, so a log that names the bundle can still be verified.
  await daemon.restart();
  await must(daemon, 'DELETE', 'images/set');
  expect((await daemon.api('GET', `bundles/${hash}`)).status).toBe(200);
});

test('the start sweeps away bundles and revisions that nothing names, and only those', async () => {
  const daemon = await testDaemon();
  await stock(daemon, ['p01', 'gone']);
  await must(daemon, 'PUT', 'images/set', setZip(['1', '3']));
  await must(daemon, 'DELETE', 'participants/gone');
  for (const text of ['name: a', 'name: b'])
    await must(daemon, 'POST', 'changes', { study: { text, force: true } });
  await must(daemon, 'PUT', 'participants/p01', { text: '', force: true });
  const { revisions, bundles } = layoutOf(daemon.data);
  writeFileSync(join(revisions, 'notes.txt'), '');
  const both = () => ({ ...filesIn(revisions), ...filesIn(bundles) });
  const before = both();
  const litter = () => {
    writeFileSync(join(revisions, `${randomUUID()}.json`), '{"half');
    for (const end of ['zip', 'json.gz']) writeFileSync(join(bundles, `${sha256(end)}.${end}`), '');
  };
  litter();
  await daemon.restart();
  expect(both()).toEqual(before);

  // With a link of a history missing, the rest of it would pass for litter.
  const [newest] = Object.entries(before).find(([, text]) => text.includes('name: b'));
  rmSync(join(revisions, newest));
  await daemon.restart();
  expect(Object.keys(both())).toEqual(Object.keys(before).filter((name) => name !== newest));
  expect(daemon.stderr).toContain("Couldn't clear away unused files");
});
