import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseParticipant } from '../../src/engine/config/parse.js';
import { formatOf } from '../../src/engine/formats/frozen.js';
import { fromOriginalKeys } from '../../src/engine/log/original/read-keys.js';
import { toOriginalKeys } from '../../src/engine/log/original/write-keys.js';
import { readLogs } from '../../src/engine/log/read.js';
import { beginEvent, logLines } from '../../src/engine/log/write.js';
import { importTests, originalTestOf } from '../../src/engine/original/import.js';
import { psypad, ROOT, tempFolder } from '../support/cli.js';
import { FIGURE_4, makeTest } from '../support/engine.js';

const LOGS = join(ROOT, 'fixtures/cases/logs');
const testsOf = (text) => parseParticipant(text, 'imported.yaml').participant.tests;
/** Those that the original's keys can express. */
const demo = testsOf(readFileSync(join(ROOT, 'fixtures/demo/participants/demo.yaml'), 'utf8')).filter(
  (one) => formatOf(one) === 1,
);

test('every setting that the original has survives the trip through its keys', () => {
  const rare = { mocs: { levels: { '0.50': 2 } }, days: ['mon'], enabled: false, nextButton: true, seed: 7 };
  const all = [
    ...demo,
    makeTest({
      ...rare,
      exitButton: false,
      faceDetection: true,
      movie: { loop: true },
      buttons: ['No', '#1: a'],
    }),
    makeTest({ ...rare, name: '007', exitButton: { x: 5 }, timing: { buttonDelay: '50ms' } }),
  ];
  const originals = all.map((one) => fromOriginalKeys(toOriginalKeys(one, Boolean)));
  const imported = testsOf(importTests(originals, 'set').text);
  expect(imported.map((one) => toOriginalKeys(one, Number))).toEqual(
    all.map((one) => toOriginalKeys(one, Number)),
  );
  expect(imported.map(({ respondOn }) => respondOn)).toEqual(all.map(() => 'release'));
});

test('a log of our own gives back the very test that was sat', () => {
  const buttons = ['No key', { text: 'Bar', key: '|' }, { text: 'Zero', key: 0 }];
  const all = [
    ...demo,
    makeTest({ staircases: [FIGURE_4], screen: '2360x1640', showButtons: 'always', buttons }),
    makeTest({
      staircases: [FIGURE_4],
      distance: '33cm',
      ppi: 326,
      instructions: 'One.\n\nTwo.',
      progress: true,
    }),
  ];
  const sitting = { id: 'a', participant: 'p01', seed: 1, display: null };
  const logs = all.flatMap((one) => readLogs(logLines(1.6e12, [beginEvent(one, sitting)])));
  const { text, notes } = importTests(logs.map(originalTestOf));
  expect([testsOf(text), notes]).toEqual([all, []]);
});

test('repeated logs of app 1.x become one test, and an existing file is not overwritten', async () => {
  const [log, cwd] = [join(LOGS, 'app1-staircase.log'), tempFolder()];
  const call = ['participant', 'import', log, log, '--images', 'glass', '-o', 'p01.yaml'];
  expect(await psypad(call, { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(testsOf(readFileSync(join(cwd, 'p01.yaml'), 'utf8'))).toMatchObject([
    {
      name: 'Glass staircase',
      images: 'glass',
      procedure: { staircases: [FIGURE_4] },
      timing: { stimulusMs: 200, responseWindowMs: 8000, gapMs: 500 },
      buttons: [{ text: 'Concentric' }, { text: 'Radial' }],
      respondOn: 'release',
    },
  ]);
  expect((await psypad(call, { cwd })).stderr).toContain('p01.yaml already exists');
});

test("the server's configurations keep their order, and a blank button stays blank to the eye", async () => {
  const keys = toOriginalKeys(makeTest({ staircases: [FIGURE_4] }), Boolean);
  const configurations = [{ ...keys, name: 'Second sight', button2_text: '' }, keys];
  const cwd = tempFolder({ 'p01.json': `\ufeff${JSON.stringify({ configurations })}` });
  const { stdout, stderr } = await psypad(['participant', 'import', 'p01.json'], { cwd });
  expect(testsOf(stdout)).toMatchObject([
    {
      images: 'second-sight',
      buttons: [{ text: 'Left' }, { text: '2', color: '#6c6c6c', background: '#6c6c6c' }],
    },
    { name: 'Test' },
  ]);
  expect(stderr).toContain('"Second sight" names no image set');
});

test('a configuration in a legacy code page is read, with a warning', async () => {
  const json = JSON.stringify(toOriginalKeys(makeTest({ name: 'Acuité', staircases: [FIGURE_4] }), Number));
  const cwd = tempFolder({ 'old.json': Buffer.from(json, 'latin1') });
  const { stdout, stderr } = await psypad(['participant', 'import', 'old.json'], { cwd });
  expect(testsOf(stdout)[0].name).toBe('Acuité');
  expect(stderr).toContain('read as Windows-1252');
});

test('a needed setting that a log lacks is reported, not guessed', async () => {
  const { status, stdout, stderr } = await psypad([
    'participant',
    'import',
    join(LOGS, 'app2-secondary-task.log'),
  ]);
  expect([status, stdout.includes('stimulus:')]).toEqual([1, false]);
  expect(stderr).toContain('needs timing.stimulus');
  expect(stderr).toContain('nothing readable for timing.stimulus, timing.responseWindow, timing.gap');
});

test.each([
  ['{"name": "x"', 'not valid JSON'],
  ['{"name": "x"}', 'not a configuration'],
  ['hello', 'holds no log'],
])('%s is refused with its cause', async (content, cause) => {
  const result = await psypad(['participant', 'import', 'old'], { cwd: tempFolder({ old: content }) });
  expect(result).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(cause) });
});

test("a log of a test that the original's keys can't express is left out, and the message says why", async () => {
  const demoFile = join(ROOT, 'fixtures/demo/participants/demo.yaml');
  const { stdout: log } = await psypad([
    'simulate',
    demoFile,
    '--test',
    'Contrast threshold',
    '--answers',
    'CCW',
  ]);
  expect(
    await psypad(['participant', 'import', 'new.log'], { cwd: tempFolder({ 'new.log': log }) }),
  ).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the original app has no keys for'),
  });
});
