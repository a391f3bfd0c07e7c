import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DAY_MS } from '../../src/engine/calendar.js';
import { caseText, FIGURE_4_ANSWERS, GLASS, IMAGES } from '../support/cases.js';
import { psypad, tempFolder } from '../support/cli.js';
import { stopClockAt } from '../support/clock.js';
import { testDaemon } from '../support/daemon.js';
import { weeklyLogs } from '../support/designs.js';
import { simpleTest, startLab } from '../support/lab.js';
import { sit } from '../support/logs.js';

test('logs are imported once, listed, and exported as a zip that reads the same', async () => {
  const { env } = await testDaemon();
  const cwd = tempFolder({
    'in/ann/export.csv': caseText('server-export.csv'),
    'in/ann/same.txt': `Title\r\n${caseText('app1-staircase.log').replaceAll('\n', '\r\n\r\n')}The end`,
    'in/ours.log': sit(GLASS, IMAGES, FIGURE_4_ANSWERS, { participant: '../p01' }).text,
  });
  const call = (...args) => psypad(args, { cwd, env });
  expect((await call('logs', 'import', 'in', '--participant-from', 'folder')).stdout).toBe(
    'Added 3 logs. Passed over 1 duplicate.\n',
  );
  const listed = (await call('logs', 'list', '--participant', 'ANN', '--format', 'json')).json();
  expect(listed.map((log) => log.test)).toEqual(['Glass staircase', 'Three levels']);
  expect((await call('logs', 'show', listed[0].id)).stdout).toBe(caseText('app1-staircase.log'));

  expect((await call('logs', 'export', '-o', 'all.zip')).stdout).toContain('Saved 3 logs');
  expect(
    (await call('summarize', 'all.zip', '--participant-from', 'folder', '--format', 'json')).json(),
  ).toMatchObject([
    { participant: 'ann', trials: 17 },
    { participant: 'ann', trials: 12 },
    { source: expect.stringMatching(/^all\.zip\/[^./]+\/[^/]+\.log$/), threshold: 54 },
  ]);
  expect((await call('logs', 'import', 'all.zip')).stdout).toBe('Added 0 logs. Passed over 3 duplicates.\n');

  expect(await call('logs', 'export', '-o', 'gone/all.zip')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('gone/all.zip does not exist'),
  });
  expect(readdirSync(cwd).sort()).toEqual(['all.zip', 'in']);
});

test("a study's own folders name the original app's logs, and logs kept apart are left out aloud", async () => {
  const { env } = await testDaemon();
  const cwd = tempFolder({
    'study/participants/.keep': '',
    'study/logs/p02/a.log': caseText('app1-staircase.log'),
    'study/logs/a%2fb/b.log': caseText('app2-floor.log'),
    'study/logs/_unknown/c.log': caseText('app1-exited.log'),
    'study/logs/_apart/p01/d.log': sit(GLASS, IMAGES, 'C').text,
    'elsewhere/logs/p03/e.log': caseText('app2-secondary-task.log'),
  });
  const call = (...args) => psypad([...args, '--format', 'json'], { cwd, env });
  const imported = await call('logs', 'import', 'study/logs', 'elsewhere');
  expect(imported.json().map(({ participant }) => participant)).toEqual([null, 'a/b', 'p02', null]);
  expect(imported).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/_apart +warning +These logs were left out/),
  });
  expect((await call('summarize', 'study/logs/_apart')).json()).toMatchObject([{ participant: 'p01' }]);
});

test("status gives each participant's last test, days, threshold and flags, and each device", async () => {
  stopClockAt('2027-01-28T12:00Z');
  const { daemon } = await startLab({
    participants: { p01: [simpleTest({ name: 'Glass' })], p02: [simpleTest()], p03: [simpleTest()] },
  });
  await daemon.pair({ name: 'Clinic' });
  const post = (daysAgo, acts, participant = 'p01') =>
    daemon.api(
      'POST',
      'logs',
      sit(GLASS, IMAGES, acts, { participant, timeZone: 'UTC', startMs: Date.now() - daysAgo * DAY_MS }).text,
    );
  await post(1, [{ verdict: 'correct', rtMs: 40 }]);
  await post(5, FIGURE_4_ANSWERS);
  await post(3, FIGURE_4_ANSWERS);
  await post(400, FIGURE_4_ANSWERS, 'P02');

  expect((await psypad(['status', '--format', 'json'], { env: daemon.env })).json()).toMatchObject({
    participants: [
      {
        name: 'p01',
        lastTest: { outcome: 'exited' },
        daysDone: 2,
        daysPartial: 1,
        daysMissed: 2,
        thresholds: [],
        flags: ['fast-answers'],
      },
      { name: 'p02', daysDone: 0, daysMissed: 27, thresholds: [{ threshold: 54 }] },
      { name: 'p03', lastTest: null, daysMissed: 0 },
    ],
    devices: [{ name: 'Clinic' }],
  });
  expect((await psypad(['status', '--watch'], { env: daemon.env })).stdout).toMatch(
    /p01 +Glass, exited .* ●×●×◐○ +- +fast-answers/,
  );
});

test('status shows a staircase that has only a bound', async () => {
  const { daemon } = await startLab({ participants: { p01: [simpleTest({ name: 'Glass' })] } });
  await daemon.api('POST', 'logs', sit(GLASS, IMAGES, 'W'.repeat(20)).text);
  const call = (...args) => psypad(['status', ...args], { env: daemon.env });
  expect((await call()).stdout).toMatch(/p01 +Glass .* >100\b/);
  expect((await call('--format', 'json')).json().participants[0].thresholds).toMatchObject([
    { threshold: 100, value: 100, status: 'limit', bound: 'ceiling', boundValue: 100 },
  ]);
});

test('an export names its files as pull does', async () => {
  const daemon = await testDaemon();
  for (const text of [caseText('app1-staircase.log'), sit(GLASS, IMAGES, 'C', { participant: 'a/b' }).text])
    await daemon.api('POST', 'logs', text);
  const cwd = tempFolder({ 'participants/.keep': '' });
  const call = (...args) => psypad(args, { cwd, env: daemon.env });
  await Promise.all([call('pull', '.'), call('logs', 'export', 'logs.zip')]);
  const paths = (await call('summarize', 'logs', 'logs.zip', '--format', 'json'))
    .json()
    .map(({ source }) => source.split(/[\\/]/).slice(1).join('/'));
  expect(paths).toHaveLength(4);
  expect(paths.slice(2).sort()).toEqual(paths.slice(0, 2).sort());
});

test('status counts visits, lists first who needs a call, and names a device that must update', async () => {
  // The fourth visit opened three days ago.
  stopClockAt('2027-01-28T12:00Z');
  const start = '2027-01-04';
  const tests = [
    simpleTest({ name: 'Acuity, left eye', schedule: { every: '7 days', window: '2 days', visits: 12 } }),
  ];
  const file = JSON.stringify({ start, tests });
  const { daemon } = await startLab({ participants: { p01: file, p02: file } });
  const { token } = await daemon.pair({ name: 'Old iPad', participant: 'p01' });
  await daemon.api('GET', 'participants/p01', undefined, { token });
  const logs = [
    ...weeklyLogs('p01', 'patient', { start, weeks: 4, missed: [2] }),
    ...weeklyLogs('p02', 'control', { start, weeks: 2 }),
  ];
  for (const text of logs.filter((log) => log.includes('left eye'))) await daemon.api('POST', 'logs', text);

  const call = (...args) => psypad(args, { env: daemon.env });
  // With one day shown, the earlier visits are known only from the daemon's listings.
  const { stdout } = await call('status', '--days', '1');
  expect(stdout).toMatch(/p02 .* ago +2 +2 +0 .* logMAR +quiet since [\d-]+\np01 .* ago +3 +1 +0 .* logMAR/);
  expect(stdout).toContain('Old iPad must update: its player is too old for "Acuity, left eye".');
  expect((await call('logs', 'list', '--factor', 'group=control')).stdout).toMatch(/2 logs\n$/);
});
