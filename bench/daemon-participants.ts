// How the commands that touch every participant grow with their number, when all of them use shared tests.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Client } from '../src/cli/sync/client/client.js';
import { ourLog, setZip } from '../tests/daemon/support/given.js';
import { psypad } from '../tests/support/cli.js';
import { launchDaemon } from '../tests/support/daemon.js';

const ROUNDS = 3;
const DAY_MS = 86_400_000;
const daysAgo = (days) => new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 10);

const studyText = (stimulusMs) => `id: bench
tests:
  - name: Contrast
    images: set
    mocs: { levels: { 1: 10, 2: 10 } }
    timing: { stimulus: ${stimulusMs}ms }
    buttons: [Left, Right]
    schedule: { every: 7 days, window: 2 days, visits: 12 }
  - name: Diary
    questions:
      - { name: sleep, text: How many hours did you sleep?, range: [0, 14] }
`;

const participantText = (n) => `description: Participant ${n}
start: ${daysAgo(1 + (n % 20))}
factors: { group: ${n % 2 ? 'patient' : 'control'} }
tests:
  - { use: Contrast, name: Left eye, factors: { eye: left } }
  - { use: Contrast, name: Right eye, factors: { eye: right } }
  - use: Diary
`;

async function seconds(args, options) {
  const began = performance.now();
  const { status, stderr } = await psypad(args, { ...options, spawned: true });
  if (status !== 0) throw new Error(`psypad ${args.join(' ')} failed: ${stderr.slice(0, 2000)}`);
  return (performance.now() - began) / 1000;
}

/** The median time of each command, for a study in which everyone has one log. */
async function timesWith(participants) {
  const [study, daemon] = [
    mkdtempSync(resolve('.bench', 'participants-')),
    await launchDaemon({ spawned: true }),
  ];
  try {
    for (const folder of ['participants', 'stimuli']) mkdirSync(join(study, folder));
    writeFileSync(join(study, 'stimuli', 'set.zip'), setZip(['1', '2']));
    writeFileSync(join(study, 'study.yaml'), studyText(200));
    const numbers = Array.from({ length: participants }, (_, n) => n);
    for (const n of numbers) writeFileSync(join(study, 'participants', `p${n}.yaml`), participantText(n));
    await seconds(['push', study], daemon);
    const client = new Client(daemon.url, daemon.token);
    const log = (n) =>
      ourLog({
        participant: `p${n}`,
        test: 'Left eye',
        beganMs: Date.now() - DAY_MS,
        visit: 1,
        day: daysAgo(1),
      });
    for (let n = 0; n < participants; n += 50)
      await Promise.all(numbers.slice(n, n + 50).map((one) => client.postLog(log(one))));

    const times = { validate: [], 'push after one shared edit': [], status: [] };
    for (let round = 1; round <= ROUNDS; round++) {
      writeFileSync(join(study, 'study.yaml'), studyText(200 + 100 * round));
      times.validate.push(await seconds(['validate', study], daemon));
      times['push after one shared edit'].push(await seconds(['push', study], daemon));
      times.status.push(await seconds(['status'], daemon));
    }
    return Object.entries(times).map(([name, values]) => [
      name,
      values.toSorted((a, b) => a - b)[ROUNDS >> 1],
    ]);
  } finally {
    await daemon.dispose();
    rmSync(study, { recursive: true, force: true });
  }
}

export async function manyParticipants(scale) {
  const few = Math.ceil(500 * scale);
  const [small, large] = [await timesWith(few), await timesWith(10 * few)];
  return large.map(([name, ours], index) => {
    const [, baseline] = small[index];
    return {
      measure: `${name}, ${(10 * few).toLocaleString('en-US')} participants`,
      ours: `${ours.toFixed(2)} s (${(ours / baseline).toFixed(1)}x)`,
      peer: `with ${few}: ${baseline.toFixed(2)} s`,
      target: 'at most 11x',
      met: ours <= 11 * baseline,
    };
  });
}
