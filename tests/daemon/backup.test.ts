import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { psypad, ROOT, tempFolder } from '../support/cli.js';
import { testDaemon } from '../support/daemon.js';
import { zip } from '../support/image-files.js';
import {
  addAccount,
  allLogs,
  caseLog,
  filesIn,
  must,
  ourLog,
  participantText,
  PASSWORD,
  sha256,
  stock,
} from './support/given.js';

const LAN = ['--lan', '--host', '127.0.0.1', '--name', 'lab.test'];

test('a backup made during uploads restores to a daemon that answers the same, to the same tokens', async () => {
  const [daemon, cwd] = [await testDaemon({ args: LAN }), tempFolder()];
  const hash = await stock(daemon);
  const [ana, device] = [{ token: await addAccount(daemon, 'ana') }, await daemon.pair()];
  await must(daemon, 'PUT', 'participants/p01', { text: participantText(['2']), force: true });
  await must(daemon, 'POST', 'shares', { images: 'set', to: 'ana' });
  await must(daemon, 'POST', 'logs', caseLog('app2-floor.log'), ana);
  for (let n = 0; n < 20; n++) await must(daemon, 'POST', 'logs', ourLog(), device);
  const [before, { cursor }] = [await allLogs(daemon), await must(daemon, 'GET', 'logs')];

  let backup;
  const backingUp = psypad(['backup', 'lab.zip'], { cwd, env: daemon.env }).then(
    (result) => (backup = result),
  );
  for (let n = 0; !backup; n++) {
    for (const trials of [1, 2])
      await must(daemon, 'POST', 'logs', ourLog({ id: `sitting-${n}`, trials, ended: trials === 2 }));
  }
  expect(await backingUp).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2 accounts, 3 participants, 1 bundle'),
  });
  if (process.platform !== 'win32') expect(statSync(join(cwd, 'lab.zip')).mode & 0o777).toBe(0o600);

  const { logs } = (
    await psypad(['restore', 'lab.zip', '--data', 'restored', '--format', 'json'], { cwd })
  ).json();
  const restored = await testDaemon({ data: join(cwd, 'restored'), args: LAN });
  const after = await allLogs(restored, daemon.token);
  expect([after.slice(0, 20), after.length + 1]).toEqual([before, logs]);
  expect(await allLogs(restored, ana.token)).toEqual(await allLogs(daemon, ana.token));
  for (const path of [
    'participants/p01',
    'participants/p01/revisions',
    'images',
    `bundles/${hash}`,
    `bundles/${hash}/index`,
    'devices',
    'shares',
    'accounts',
  ]) {
    expect(await must(restored, 'GET', path)).toEqual(await must(daemon, 'GET', path));
  }
  expect((await restored.api('GET', 'device', undefined, device)).status).toBe(200);
  expect(filesIn(join(restored.data, 'authorities'))).toEqual(filesIn(join(daemon.data, 'authorities')));
  expect((await must(restored, 'GET', `logs?after=${cursor}`)).logs[0].id).toBe(before[0].id);
});

test('neither command overwrites, and a damaged or foreign zip restores nothing', async () => {
  const [daemon, cwd] = [
    await testDaemon(),
    tempFolder({ 'used/notes.txt': 'mine', 'other.zip': zip({ 'a.txt': 'a' }) }),
  ];
  const hash = await stock(daemon);
  const run = (...args) => psypad(args, { cwd, env: daemon.env });
  await run('backup', 'lab.zip');
  expect(await run('backup', 'lab.zip')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('already exists'),
  });
  expect(await run('restore', 'lab.zip', '--data', 'used')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is not empty'),
  });

  const bytes = readFileSync(join(cwd, 'lab.zip'));
  writeFileSync(join(cwd, 'short.zip'), bytes.subarray(0, -100));
  bytes[bytes.indexOf('IDAT', bytes.indexOf(`${hash}.zip`))] ^= 1;
  writeFileSync(join(cwd, 'flipped.zip'), bytes);
  for (const [file, message] of [
    ['short.zip', 'is damaged'],
    ['flipped.zip', 'fails its checksum'],
    ['other.zip', 'is not a psypad backup'],
  ]) {
    expect(await run('restore', file, '--data', 'new')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
  }
  expect([readdirSync(join(cwd, 'new')), filesIn(join(cwd, 'used'))]).toEqual([[], { 'notes.txt': 'mine' }]);
});

test('when the data folder has lost a file, the backup holds the rest and says so', async () => {
  const [daemon, cwd] = [await testDaemon(), tempFolder()];
  for (const id of ['lost-log', 'kept-log']) await must(daemon, 'POST', 'logs', ourLog({ id }));
  rmSync(
    join(
      daemon.data,
      Object.keys(filesIn(daemon.data)).find((path) => path.includes('lost-log')),
    ),
  );
  const { status, stdout, stderr } = await psypad(['backup'], { cwd, env: daemon.env });
  expect([status, stdout, stderr]).toEqual([
    1,
    expect.stringContaining('1 log'),
    expect.stringMatching(/lacks 1 file.*lost-log/),
  ]);
  expect(readdirSync(cwd)).toEqual([expect.stringMatching(/^psypad-backup-\d{8}T\d{6}Z\.zip$/)]);
});

test("a file that can't be read fails the backup, and spares both the daemon and the backup before", async () => {
  const [daemon, cwd] = [await testDaemon(), tempFolder({ 'lab.zip': 'the one before' })];
  const hash = await stock(daemon);
  await must(daemon, 'POST', 'logs', ourLog());
  const log = Object.keys(filesIn(daemon.data)).find((path) => path.endsWith('.log'));
  for (const path of [log, join('bundles', `${hash}.zip`)]) {
    rmSync(join(daemon.data, path));
    mkdirSync(join(daemon.data, path));
    expect((await psypad(['backup', 'lab.zip', '--force'], { cwd, env: daemon.env })).status).toBe(1);
    expect(filesIn(cwd)).toEqual({ 'lab.zip': 'the one before' });
    expect(await must(daemon, 'GET', 'health')).toMatchObject({ ok: true });
  }
  expect(daemon.stderr).toContain('backup failed');
});

// That folder is never made again: every later psypad must open it as it is.
test('a data folder of format 1 opens with all that it holds', async () => {
  const data = tempFolder();
  cpSync(join(ROOT, 'fixtures', 'stored', 'data-v1'), data, { recursive: true });
  const daemon = await testDaemon({ data });
  const ana = await must(daemon, 'POST', 'login', { account: 'ana', password: PASSWORD });
  const device = { token: 'psypad_fixture_device' };

  const p01 = await must(daemon, 'GET', 'participants/p01', undefined, device);
  expect(p01).toMatchObject({ text: participantText(['2']), config: { tests: [{ name: 'Simple' }] } });
  expect(await must(daemon, 'GET', 'device', undefined, device)).toMatchObject({
    name: 'Home iPad',
    participant: 'p01',
  });
  const [{ hash }] = p01.bundles;
  expect(sha256(await must(daemon, 'GET', `bundles/${hash}`))).toBe(hash);
  expect((await must(daemon, 'GET', `bundles/${hash}/index`)).entries).toHaveLength(4);
  expect(await must(daemon, 'GET', 'participants')).toMatchObject([{ name: 'default' }, { name: 'p01' }]);
  expect(
    [
      await must(daemon, 'GET', 'participants/p01/revisions'),
      await must(daemon, 'GET', 'participants/gone/revisions'),
    ].map(({ length }) => length),
  ).toEqual([2, 1]);

  const logs = await allLogs(daemon);
  expect(logs).toMatchObject([
    { participant: 'gone', text: caseLog('app2-floor.log') },
    { text: 'not a log' },
    { id: 'sitting-1', test: 'Simple' },
  ]);
  for (const { text } of logs) expect((await must(daemon, 'POST', 'logs', text)).result).toBe('duplicate');
  expect(
    await must(
      daemon,
      'POST',
      `shares/${(await must(daemon, 'GET', 'shares', undefined, ana))[0].id}/copy`,
      {},
      ana,
    ),
  ).toMatchObject({ test: 'Simple' });
  expect((await must(daemon, 'GET', 'notify')).destinations).toMatchObject([
    { address: 'owner@example.org', waiting: 1 },
  ]);
});
