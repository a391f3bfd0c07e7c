import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mergeTexts } from '../../src/cli/sync/pull/merge.js';
import { ROOT, tempFolder } from '../support/cli.js';
import { testDaemon } from '../support/daemon.js';
import { lab, P01 } from '../support/study.js';

const FILE = 'participants/p01.yaml';
const MINE = P01.replace('seed: 1', 'seed: 2');
const THEIRS = P01.replace('Left eye #', 'Right eye #');
const LOG = readFileSync(join(ROOT, 'fixtures/cases/logs/app1-staircase.log'), 'utf8');
const logAt = (second) => LOG.replace('1378869851', String(1378869000 + second));
const post = (daemon, text, participant = 'p01') =>
  daemon.api('POST', `logs${participant ? `?participant=${encodeURIComponent(participant)}` : ''}`, text);
const pullLogs = async (ok, env = {}) => (await ok(['pull', '--format', 'json'], env)).json().logs;

test("pull takes the daemon's edits and new participants, and leaves local edits for push", async () => {
  const { ok, write, read, change } = await lab({ files: { 'participants/p02.yml': P01 } });
  await change('p02', THEIRS);
  await change('p03', P01);
  write({ [FILE]: MINE });
  await ok(['pull']);
  expect(['p01.yaml', 'p02.yml', 'p03.yaml'].map((name) => read(`participants/${name}`))).toEqual([
    MINE,
    THEIRS,
    P01,
  ]);
  expect((await ok(['push'])).stdout).toContain('Sent 0 image sets and 1 participant.');
});

test('a conflict leaves the file alone but still fetches logs, and --force sets the file aside', async () => {
  const { daemon, dir, run, ok, write, read, change } = await lab();
  await change('p01', THEIRS);
  await post(daemon, LOG);
  write({ [FILE]: MINE });
  expect(await run(['pull'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('+description: Right'),
  });
  expect(read(FILE)).toBe(MINE);
  expect(readdirSync(join(dir, 'logs/p01'))).toHaveLength(1);

  const { participants } = (await ok(['pull', '--force', '--format', 'json'])).json();
  expect([read(FILE), read(participants.find(({ name }) => name === 'p01').savedAs)]).toEqual([THEIRS, MINE]);
});

test('--merge keeps the edits of both sides, ready to push', async () => {
  const { ok, write, remote, change } = await lab();
  await change('p01', THEIRS);
  write({ [FILE]: MINE });
  await ok(['pull', '--merge']);
  await ok(['push']);
  expect(await remote('p01')).toBe(THEIRS.replace('seed: 1', 'seed: 2'));
});

test.each([
  ['Xbcde', 'abcdeY', 'XbcdeY'],
  ['aXbcde', 'abce', 'aXbce'],
  ['aXcdY', 'aXcde', 'aXcdY'],
  ['aXcde', 'aYcde', null],
  ['aXcde', 'abYde', null],
  ['abXcde', 'abYcde', null],
  ['ae', 'abXde', null],
  ['abbcde', 'abcdde', 'abbcdde'],
  ['abcdeabcde', 'aXcde', 'aXcdeabcde'],
  ['abcdeX', 'abcdeY', null],
  ['acde', 'acdeY', 'acdeY'],
])('merging the lines %s and %s, both made from abcde, gives %s', (ours, theirs, merged) => {
  const lines = (letters) => letters?.replace(/./g, '$&\n') ?? null;
  expect(mergeTexts(lines('abcde'), lines(ours), lines(theirs))).toBe(lines(merged));
});

test('a daemon that has gone back to a backup does not undo an edit that only the study still holds', async () => {
  const { daemon, run, ok, write, read } = await lab();
  const backup = join(tempFolder(), 'data');
  await daemon.kill('SIGTERM');
  cpSync(daemon.data, backup, { recursive: true });
  await daemon.restart();
  write({ [FILE]: MINE });
  await ok(['push']);
  expect((await run(['pull'], (await testDaemon({ data: backup })).env)).status).toBe(1);
  expect(read(FILE)).toBe(MINE);
});

test('pull fetches each log once, and takes the longer version of an interrupted one', async () => {
  const { daemon, dir, ok, read } = await lab();
  await post(daemon, logAt(1));
  await post(daemon, logAt(2).split('\n').slice(0, 20).join('\n'));
  const [whole, cut] = (await pullLogs(ok)).added;
  expect(whole).toMatch(/^logs.p01.2013-09-11T031001Z_glass-staircase_\w+\.log$/);
  const written = statSync(join(dir, whole)).mtimeMs;

  await post(daemon, logAt(2));
  await post(daemon, logAt(3), 'P01');
  expect(await pullLogs(ok)).toEqual({
    added: [expect.stringContaining('p01')],
    extended: [cut],
    differing: [],
  });
  expect([read(whole), read(cut)]).toEqual([logAt(1), logAt(2)]);
  expect(statSync(join(dir, whole)).mtimeMs).toBe(written);
  expect(await pullLogs(ok)).toEqual({ added: [], extended: [], differing: [] });
});

test('a deleted log or folder is fetched again, and a changed log is never overwritten', async () => {
  const { daemon, dir, ok, read } = await lab();
  await Promise.all([post(daemon, logAt(1)), post(daemon, logAt(2)), post(daemon, logAt(3), 'p02')]);
  const [deleted, changed, other] = (await pullLogs(ok)).added;
  rmSync(join(dir, deleted));
  rmSync(join(dir, 'logs/p02'), { recursive: true });
  writeFileSync(join(dir, changed), `She sneezed.\n${logAt(2)}`);
  const { added, differing } = await pullLogs(ok);
  expect([added, differing]).toEqual([[deleted, other], [changed]]);
  expect(read(changed)).toContain('She sneezed.');
});

test("another daemon's logs are all fetched, and those of nobody or of an odd name get a folder of their own", async () => {
  const { daemon, dir, ok } = await lab();
  const other = await testDaemon();
  await post(other, logAt(1), 'Ann/Bo');
  await post(other, 'not a log', null);
  await post(daemon, logAt(2));
  await pullLogs(ok);
  expect((await pullLogs(ok, other.env)).added).toHaveLength(2);
  expect(readdirSync(join(dir, 'logs')).sort()).toEqual(['Ann%2fBo', '_unknown', 'p01']);
});

test('pull makes a new folder, from which tests can be pushed without their images', async () => {
  const { ok, write, remote } = await lab();
  await ok(['pull', 'copy']);
  write({ [`copy/${FILE}`]: MINE });
  await ok(['push', 'copy']);
  expect(await remote('p01')).toBe(MINE);
});
