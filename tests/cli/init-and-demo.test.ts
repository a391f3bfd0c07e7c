import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readStudyIn } from '../../src/study/participant-file.js';
import { BIN, cleanEnv, psypad, ROOT, tempFolder } from '../support/cli.js';
import { callApi } from '../support/daemon.js';

const USUAL_PORT = 8643;

/** Keeps the demo's usual port busy until the test ends, unless something else has it already. */
async function occupyUsualPort() {
  const server = createServer();
  await new Promise((resolve) => server.on('error', resolve).listen(USUAL_PORT, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
}

async function startDemo() {
  const temp = tempFolder();
  const child = spawn(process.execPath, [BIN, 'demo'], {
    env: cleanEnv({ TMPDIR: temp, TEMP: temp }),
  });
  const closed = once(child, 'close');
  onTestFinished(async () => void (child.kill('SIGKILL'), await closed));
  const demo = { child, closed, temp, output: '', url: '', code: '' };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (demo.output += chunk));
  await expect.poll(() => demo.output).toContain('Ctrl-C');
  [, demo.url, demo.code] = /(http:\S+)\/#pair=(\S+)/.exec(demo.output);
  return demo;
}

test('the demo finds a free port, serves its study, prints the summary of each log, and leaves nothing after Ctrl-C', async () => {
  await occupyUsualPort();
  const demo = await startDemo();
  expect(Number(new URL(demo.url).port)).not.toBe(USUAL_PORT);
  const { token } = (await callApi(demo.url, null, 'POST', 'pair', { code: demo.code })).body;
  const [, login] = /Log in as +(\w+)/.exec(demo.output);
  const { config, bundles } = (await callApi(demo.url, token, 'GET', `participants/${login}?format=2`)).body;
  expect([config.tests[0].name, bundles.length]).toEqual(['Glass staircase', 6]);

  const log = readFileSync(join(ROOT, 'fixtures/cases/logs/app1-staircase.log'), 'utf8');
  await callApi(demo.url, token, 'POST', `logs?participant=${login}`, log);
  await expect.poll(() => demo.output).toContain('Reversal 6: 52');

  const busy = await psypad(['demo', '--port', new URL(demo.url).port]);
  expect(busy).toMatchObject({ status: 1, stderr: expect.stringMatching(/^error .*port/i) });

  demo.child.kill('SIGINT');
  expect((await demo.closed)[0]).toBe(0);
  expect(readdirSync(demo.temp)).toEqual([]);
});

test('a new study has no problems, not even warnings', async () => {
  const cwd = tempFolder();
  await psypad(['init', 'my study'], { cwd });
  const args = ['validate', 'my study', '--format', 'json'];
  expect((await psypad(args, { cwd })).json()).toMatchObject({ ok: true, problems: [] });

  const folder = join(cwd, 'my study', 'participants');
  const [, schema] = /\$schema=(.*)/.exec(readFileSync(join(folder, 'p01.yaml'), 'utf8'));
  expect(JSON.parse(readFileSync(join(folder, schema), 'utf8')).properties).toHaveProperty('tests');
});

test('init changes nothing in a folder that already holds one of its files', async () => {
  const cwd = tempFolder({ 'participants/p01.yaml': '# mine' });
  expect(await psypad(['init'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('p01.yaml'),
  });
  expect(readdirSync(cwd, { recursive: true })).toHaveLength(2);
});

test('each new study has its own id, and the name of its folder', async () => {
  const cwd = tempFolder();
  await Promise.all([
    psypad(['init', 'a/No #1'], { cwd }),
    psypad(['init', 'b/No #1', '--example', 'home'], { cwd }),
  ]);
  const [plain, home] = await Promise.all(
    ['a', 'b'].map((parent) => readStudyIn(join(cwd, parent, 'No #1'))),
  );
  expect([plain.settings.name, home.settings.name]).toEqual(['No #1', 'No #1']);
  expect(new Set([plain.id, home.id, null]).size).toBe(3);

  await psypad(['draw', 'b/No #1'], { cwd });
  expect((await psypad(['validate', 'b/No #1', '--format', 'json'], { cwd })).json()).toMatchObject({
    ok: true,
    problems: [],
  });
});
