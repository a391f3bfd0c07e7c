// Other tests run commands in their own process, where the code is loaded already. Here each command gets a new process,
// so it must load all that it needs, print its result and end by itself.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/command-list.js';
import { psypad, tempFolder } from '../support/cli.js';
import { inBackground } from '../support/readme-workflow.js';
import { lab, STUDY } from '../support/study.js';

const P01 = join('participants', 'p01.yaml');
const SIMULATE = ['simulate', P01, '--test', '1', '--answers', 'CC'];
const RECIPE = `pattern: spot
display: { distance: 50cm, gamma: 2.2, black: 0.4, white: 400 }
background: 1.27
increment: level
levels: [10]
`;

async function writeLog({ ok, write }) {
  write({ 'p01.log': (await ok(SIMULATE)).stdout });
}

/** Each runs in a small study that has been pushed, after its `given`. */
const CALLS = [
  { args: ['init', 'new'], prints: /psypad validate/, makes: 'new/study.yaml' },
  {
    args: ['draw'],
    given: ({ write }) => write({ 'stimuli/spot.yaml': RECIPE }),
    prints: /increment/,
    makes: 'stimuli/spot/10',
  },
  { args: ['validate'], prints: /1 participant, 2 tests, 1 image set/ },
  { args: ['bundle', 'stimuli/dots', '-o', 'dots.zip'], prints: /dots\.zip/, makes: 'dots.zip' },
  { args: SIMULATE, prints: /\|test_finished\|/ },
  { args: ['preview', P01, '--test', '1', '-o', 'screen.png'], prints: /screen\.png/, makes: 'screen.png' },
  {
    args: ['calibrate', 'blanks', '--screen', '400x300', '--step', '85'],
    prints: /calibration\.csv/,
    makes: 'stimuli/calibration/255',
  },
  { args: ['push'], given: ({ write }) => write({ 'participants/p02.yaml': '' }), prints: /p02/ },
  {
    args: ['pull'],
    given: ({ change }) => change('p02', ''),
    prints: /p02/,
    makes: 'participants/p02.yaml',
  },
  {
    args: ['study', 'show'],
    given: ({ daemon }) => daemon.api('POST', 'changes', { study: { text: STUDY } }),
    prints: /name: Migraine/,
  },
  { args: ['upload', 'stimuli/dots', '--name', 'twin'], prints: /twin/ },
  { args: ['images', 'list'], prints: /dots/ },
  { args: ['participant', 'list'], prints: /p01 .*Left eye/ },
  { args: ['test', 'disable', 'p01', 'Main'], prints: /Main/ },
  { args: ['device', 'pair'], prints: /#pair=/ },
  {
    args: ['share', 'images', 'dots', '--to', 'ana'],
    given: ({ daemon }) => daemon.api('POST', 'accounts', { name: 'ana' }),
    prints: /dots.* ana/,
  },
  { args: ['summarize', 'p01.log'], given: writeLog, prints: /Participant: p01/ },
  { args: ['verify', 'p01.log'], given: writeLog, prints: /ok +2 trials replayed/ },
  { args: ['logs', 'import', 'p01.log'], given: writeLog, prints: /^Added 1 log/ },
  { args: ['status'], prints: /p01/ },
  { args: ['login', '--status'], prints: /as owner/ },
  { args: ['account', 'list'], prints: /owner/ },
  { args: ['notify', 'server', '--off'], prints: /Mail server: none/ },
  { args: ['backup', 'lab.zip'], prints: /1 account/, makes: 'lab.zip' },
  {
    args: ['restore', 'lab.zip', '--data', 'restored'],
    given: ({ ok }) => ok(['backup', 'lab.zip']),
    prints: /1 account/,
    makes: 'restored/store.json',
  },
];

/** These run until they are stopped. */
const SERVERS = [
  { args: ['serve', '--port', '0'], prints: /^http:/ },
  { args: ['demo', '--port', '0'], prints: /#pair=/ },
];

test('every command is tried here', () => {
  const tried = [...CALLS, ...SERVERS].map(({ args }) => args[0]);
  expect(tried.sort()).toEqual(COMMANDS.map(({ name }) => name).sort());
});

test.each(CALLS)('$args.0 does its work in a process of its own', async ({ args, given, prints, makes }) => {
  const study = await lab();
  await given?.(study);
  const { status, stdout, stderr } = await psypad(args, {
    cwd: study.dir,
    env: study.daemon.env,
    spawned: true,
  });
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(prints);
  if (makes) expect(existsSync(join(study.dir, makes))).toBe(true);
});

test.each(SERVERS)('$args.0 prints the address at which it answers', async ({ args, prints }) => {
  const output = inBackground(args, { env: { PSYPAD_HOME: tempFolder() } });
  await expect.poll(() => output.text).toMatch(prints);
  const [origin] = /http:\/\/[\d.:]+/.exec(output.text);
  expect(await (await fetch(`${origin}/api/v1/health`)).json()).toMatchObject({ ok: true });
});

test.each([
  { what: 'a call for help', args: ['--help'], status: 0, stream: 'stdout', says: /^Usage: psypad/ },
  { what: 'a failure', args: ['summarize', 'gone.log'], status: 1, stream: 'stderr', says: /gone\.log/ },
  { what: 'a wrong call', args: ['push', '--froce'], status: 2, stream: 'stderr', says: /unknown option/ },
])('$what ends with status $status, spawned or not', async ({ args, status, stream, says }) => {
  const cwd = tempFolder();
  const spawned = await psypad(args, { cwd, spawned: true });
  expect(spawned).toMatchObject({ status, [stream]: expect.stringMatching(says) });
  expect(await psypad(args, { cwd })).toEqual({ ...spawned, json: expect.any(Function) });
});
