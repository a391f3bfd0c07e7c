// Inputs for the daemon's tests and benchmarks.
import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { stringify } from 'yaml';
import { beginEvent, logLines } from '../../../src/engine/log/write.js';
import { ROOT } from '../../support/cli.js';
import { makeTest } from '../../support/engine.js';
import { stills, zip } from '../../support/image-files.js';

export const PASSWORD = 'correct horse battery';

export const sha256 = (content) => createHash('sha256').update(content).digest('hex');

export const caseLog = (name) => readFileSync(join(ROOT, 'fixtures', 'cases', 'logs', name), 'utf8');

export const setZip = (levels) => zip(stills(levels));

/** A participant file with one MOCS test of these levels. */
export function participantText(levels = ['1'], { images = 'set', name = 'Simple', ...keys } = {}) {
  const mocs = { levels: Object.fromEntries(levels.map((level) => [level, 2])) };
  return stringify({ ...keys, tests: [{ name, images, mocs, buttons: ['Left', 'Right'] }] });
}

const TEST = makeTest({ name: 'Simple', mocs: { levels: { 1: 2 } } });

/** A log as our player writes it. With fewer trials and no end, it is the start of one with more. */
export function ourLog({
  id = randomUUID(),
  participant = 'p01',
  trials = 2,
  ended = true,
  bundle = null,
  test = 'Simple',
  beganMs = 1_700_000_000_000,
  ...header
} = {}) {
  const sitting = {
    id,
    participant,
    seed: 1,
    bundle,
    version: '0.1.0',
    device: 'iPad',
    timeZone: 'UTC',
    display: null,
    ...header,
  };
  let text = logLines(beganMs, [beginEvent({ ...TEST, name: test }, sitting)]);
  for (let trial = 1; trial <= trials; trial++) {
    const lines = [
      `next_question|${trial}`,
      'presented_image|1/1_1.png',
      'presented_buttons|Left Right ',
      'reaction_time|512.00ms',
      'button_press|1 (Left)',
      'answer_correct|(null)',
    ];
    text += lines.map((line) => `${1_700_000_000 + trial}|${line}\n`).join('');
  }
  return ended ? `${text}1700000999|test_finished|(null)\n1700000999|exit_test|(null)\n` : text;
}

/** Calls a route that must succeed, and gives the reply's body. */
export async function must(daemon, ...call) {
  const { status, body } = await daemon.api(...call);
  if (status !== 200) throw new Error(`${call[0]} ${call[1]} gave ${status}: ${JSON.stringify(body)}`);
  return body;
}

/** Gives an account the set `set`, with levels 1 and 2, and these participants. Resolves to the set's hash. */
export async function stock(daemon, names = ['p01'], token = daemon.token) {
  const { hash } = await must(daemon, 'PUT', 'images/set', setZip(['1', '2']), { token });
  await must(
    daemon,
    'POST',
    'changes',
    { participants: names.map((name) => ({ name, text: participantText() })) },
    { token },
  );
  return hash;
}

/** Adds an account, and gives a token for it. */
export async function addAccount(daemon, name) {
  await must(daemon, 'POST', 'accounts', { name, password: PASSWORD });
  return (await must(daemon, 'POST', 'login', { account: name, password: PASSWORD })).token;
}

export async function allLogs(daemon, token = daemon.token) {
  const logs = [];
  for (let page = { cursor: '', more: true }; page.more; logs.push(...page.logs)) {
    page = await must(daemon, 'GET', `logs?text=1&after=${page.cursor}`, undefined, { token });
  }
  return logs;
}

/** Every file below a folder, as Latin-1 text by path. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, 'latin1')]));
}
