import { pbkdf2Sync } from 'node:crypto';
import fs, { readFileSync, statSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AttemptLimiter } from '../../src/daemon/rules/attempt-limiter.js';
import { psypad, tempFolder } from '../support/cli.js';
import { stopClockAt } from '../support/clock.js';
import { testDaemon } from '../support/daemon.js';
import { addAccount, must, ourLog, PASSWORD, stock } from './support/given.js';

const redeem = (daemon, code, headers) => daemon.api('POST', 'pair', { code }, { token: null, headers });

test('`device pair` gives a code that works once, however it is typed, and grants what was asked', async () => {
  const daemon = await testDaemon({ spawned: true });
  await stock(daemon);
  const flags = [
    '--participant',
    'P01',
    '--may-edit',
    '--name',
    'Home iPad',
    '--admin-password-stdin',
    '--format',
    'json',
  ];
  const { code, url } = (
    await psypad(['device', 'pair', ...flags], { env: daemon.env, input: 'cafe\u0301 au lait\r\n' })
  ).json();
  expect(code).toMatch(/^[^\daeiouq]{4}-[^\daeiouq]{4}$/i);
  expect(url).toBe(`${daemon.url}/#pair=${code}`);

  await daemon.restart();
  const { token, device } = (await redeem(daemon, ` ${code.toLowerCase().replace('-', ' – ')}.`)).body;
  expect(device).toMatchObject({ name: 'Home iPad', account: 'owner', participant: 'p01', mayEdit: true });
  const { salt, iterations, hash } = device.adminPassword;
  expect(
    pbkdf2Sync('caf\u00e9 au lait', Buffer.from(salt, 'hex'), iterations, 32, 'sha256').toString('hex'),
  ).toBe(hash);
  expect(await must(daemon, 'GET', 'device', undefined, { token })).toEqual({
    ...device,
    now: expect.any(String),
  });
  expect((await redeem(daemon, code)).body.error.code).toBe('bad-code');
  expect(daemon.stderr + readFileSync(join(daemon.data, 'store.json'))).not.toContain(code.slice(0, 4));
});

test('a code expires, after 15 minutes unless told otherwise, and none is made for an unknown participant', async () => {
  stopClockAt('2027-01-04T09:00Z');
  const daemon = await testDaemon();
  const usual = await must(daemon, 'POST', 'pairings');
  expect(usual.expiresAt).toBe('2027-01-04T09:15:00.000Z');
  expect((await daemon.api('POST', 'pairings', { lifetimeSeconds: 31 * 86_400 })).status).toBe(400);
  const brief = await must(daemon, 'POST', 'pairings', { lifetimeSeconds: 60 });
  stopClockAt('2027-01-04T09:01:01Z');
  expect((await redeem(daemon, brief.code)).status).toBe(401);
  expect((await redeem(daemon, usual.code)).status).toBe(200);
  const unknown = await psypad(['device', 'pair', '--participant', 'p99'], daemon);
  expect(unknown).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('There is no participant "p99"'),
  });
});

test('a revoked device is shut out, and delivers its log once it is paired again', async () => {
  const daemon = await testDaemon({ spawned: true });
  const [first, text] = [await daemon.pair({ name: 'Lab iPad' }), ourLog()];
  expect((await must(daemon, 'GET', 'devices'))[0].lastSyncAt).toBeNull();
  await must(daemon, 'GET', 'participants', undefined, first);
  expect((await psypad(['device', 'revoke', 'lab ipad'], daemon)).stdout).toContain('Revoked Lab iPad');
  expect(await daemon.api('POST', 'logs', text, first)).toMatchObject({
    status: 401,
    body: { error: { code: 'device-revoked' } },
  });
  expect((await must(daemon, 'POST', 'logs', text, await daemon.pair())).result).toBe('stored');

  const listed = await must(daemon, 'GET', 'devices');
  expect(listed).toMatchObject([
    { revoked: true, lastSyncAt: expect.any(String) },
    { name: 'iPad 2', revoked: false },
  ]);
  await daemon.kill('SIGTERM');
  await daemon.restart();
  if (process.platform !== 'win32') expect(await must(daemon, 'GET', 'devices')).toEqual(listed);
  expect((await psypad(['device', 'list'], daemon)).stdout).toMatch(/Lab iPad +any +no .* revoked/);
});

test('guesses at codes and passwords are limited, by the true address of the guesser', async () => {
  const daemon = await testDaemon();
  const { code } = await must(daemon, 'POST', 'pairings');
  const guesses = await Promise.all(
    Array.from({ length: 15 }, (_, n) => redeem(daemon, 'BBBB-BBBB', { 'x-forwarded-for': `192.0.2.${n}` })),
  );
  expect(guesses.filter(({ status }) => status === 401)).toHaveLength(10);
  const blocked = await redeem(daemon, code);
  expect([blocked.status, Number(blocked.headers.get('retry-after')) > 0]).toEqual([429, true]);

  const logins = await Promise.all(
    Array.from({ length: 12 }, () => daemon.api('POST', 'login', { account: 'owner', password: '' })),
  );
  expect(logins.map(({ status }) => status).sort()).toEqual([...Array(10).fill(401), 429, 429]);
});

test('the limit lifts with time, ignores successes, and also guards one target from many addresses', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const limit = new AttemptLimiter({ fromAddress: 2, atTarget: 3 });
  const guess = (address, right = false) =>
    limit
      .attempt(address, 'ana', async () => (right ? 'in' : Promise.reject({ status: 401 })))
      .catch(({ status }) => status);
  const outcomes = [];
  for (const call of [['a', true], ['a', true], ['a'], ['a'], ['a', true], ['b'], ['c']])
    outcomes.push(await guess(...call));
  expect(outcomes).toEqual(['in', 'in', 401, 401, 429, 401, 429]);
  vi.advanceTimersByTime(10 * 60_000);
  expect(await guess('a', true)).toBe('in');
});

test('a researcher logs in to their own account, changes their password, and logs out', async () => {
  const daemon = await testDaemon();
  await stock(daemon);
  const home = tempFolder();
  const ana = (args, input) => psypad(args, { env: { PSYPAD_HOME: home }, input });
  const logIn = (password) =>
    ana(['login', `${daemon.url}/`, '--account', 'Ana', '--password-stdin'], `${password}\n`);
  await psypad(['account', 'add', 'ana', '--password-stdin'], { env: daemon.env, input: PASSWORD });

  expect(await logIn('not it')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('password is wrong'),
  });
  expect((await logIn(PASSWORD)).stdout).toBe(`Logged in to ${daemon.url} as ana\n`);
  if (process.platform !== 'win32') expect(statSync(join(home, 'login.json')).mode & 0o777).toBe(0o600);
  const { token } = JSON.parse(readFileSync(join(home, 'login.json'), 'utf8'));
  expect((await must(daemon, 'GET', 'participants', undefined, { token })).map(({ name }) => name)).toEqual([
    'default',
  ]);

  expect((await ana(['account', 'password', 'ana', '--password-stdin'], 'a new password')).status).toBe(0);
  const statusWith = async (password) =>
    (await daemon.api('POST', 'login', { account: 'ana', password })).status;
  expect([await statusWith(PASSWORD), await statusWith('a new password')]).toEqual([401, 200]);

  const elsewhere = await psypad(['device', 'list'], {
    env: { PSYPAD_HOME: home, PSYPAD_SERVER: `${daemon.url}/other` },
  });
  expect(elsewhere.stderr).toContain('PSYPAD_SERVER is set, but PSYPAD_TOKEN is not');
  await ana(['login', '--logout']);
  expect((await daemon.api('GET', 'account', undefined, { token })).status).toBe(401);
});

test('a bad account is refused, and nothing prompts without a terminal', async () => {
  const daemon = await testDaemon();
  const refusal = async (name, password) =>
    (await daemon.api('POST', 'accounts', { name, password })).body.error.code;
  expect([
    await refusal('Owner', PASSWORD),
    await refusal('a b', PASSWORD),
    await refusal('ana', 'short'),
  ]).toEqual(['account-exists', 'bad-name', 'short-password']);
  expect(await psypad(['account', 'add', 'ana'], daemon)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--password-stdin'),
  });
});

test('a token made for a script works until it is revoked', async () => {
  const daemon = await testDaemon();
  const { token, id } = (
    await psypad(['account', 'token', 'add', 'nightly', '--format', 'json'], daemon)
  ).json();
  const script = { env: { ...daemon.env, PSYPAD_TOKEN: token } };
  expect((await psypad(['account', 'token', 'list'], script)).stdout).toMatch(
    new RegExp(`${id} +owner +nightly`),
  );
  await psypad(['account', 'token', 'revoke', id], daemon);
  expect(await psypad(['login', '--status'], script)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('does not know this token'),
  });
});

test('on one machine the CLI finds the daemon with no login, and says so when there is none', async () => {
  const env = { PSYPAD_HOME: tempFolder() };
  const daemon = await testDaemon({ data: join(env.PSYPAD_HOME, 'data'), spawned: true });
  expect((await psypad(['login', '--status', '--format', 'json'], { env })).json()).toEqual({
    url: daemon.url,
    account: 'owner',
  });
  await daemon.kill();
  const [local, named] = await Promise.all([
    psypad(['device', 'list'], { env }),
    psypad(['device', 'list'], daemon),
  ]);
  expect(local).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/No daemon is running.*\n.*psypad serve/),
  });
  expect(named).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`Can't reach the daemon at ${daemon.url}`),
  });
});

test('a command that is run just after `psypad serve &` waits for the daemon to start', async () => {
  const env = { PSYPAD_HOME: tempFolder() };
  const data = join(env.PSYPAD_HOME, 'data');
  // The command gives up after a few seconds by this clock, however slow the machine is.
  stopClockAt('2027-01-04T09:00Z');
  const reads = vi.spyOn(fs, 'readFileSync');
  syncBuiltinESMExports();
  onTestFinished(() => {
    reads.mockRestore();
    syncBuiltinESMExports();
  });
  const command = psypad(['login', '--status'], { env });
  await expect.poll(() => reads).toHaveBeenCalledWith(join(data, 'daemon.json'), 'utf8');
  const { url } = await testDaemon({ data });
  expect((await command).stdout).toBe(`Logged in to ${url} as owner\n`);
});

test("a login to this machine's daemon outlasts a change of its port", async () => {
  const env = { PSYPAD_HOME: tempFolder() };
  const data = join(env.PSYPAD_HOME, 'data');
  const first = await testDaemon({ data });
  await psypad(['login', '--token-stdin'], { env, input: await addAccount(first, 'ana') });
  await first.kill();
  const { url } = await testDaemon({ data });
  expect((await psypad(['login', '--status', '--format', 'json'], { env })).json()).toEqual({
    url,
    account: 'ana',
  });
});
