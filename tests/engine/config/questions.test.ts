import { expect, test } from 'vitest';
import { replayLog } from '../../../src/engine/audit/replay.js';
import { checkTest } from '../../../src/engine/checks/check-test.js';
import { answerEvent, event } from '../../../src/engine/log/events.js';
import { readLogs } from '../../../src/engine/log/read.js';
import { beginEvent, logLines } from '../../../src/engine/log/write.js';
import { summaryOf } from '../../support/cases.js';
import { faultsIn, makeTest, range } from '../../support/engine.js';

const NO_STIMULI = { images: undefined, buttons: undefined };
const HEADACHE = { name: 'headache', text: 'A headache?', choices: ['No', 'Mild | bad'] };
const SLEEP = { name: 'sleep', text: 'Hours?', range: [0, 14] };
const DIARY = makeTest({ ...NO_STIMULI, questions: [HEADACHE, SLEEP] });
const header = {
  id: 'a',
  participant: 'p01',
  seed: 1,
  bundle: null,
  version: '',
  device: '',
  timeZone: 'UTC',
  display: null,
};
const logOf = (...events) => logLines(1.7e12, [beginEvent(DIARY, header), ...events, event('exit_test')]);

test('the last answer to each question counts, and the log replays with no images', () => {
  const text = logOf(
    answerEvent('sleep', 6),
    answerEvent('headache', 'Mild | bad'),
    answerEvent('sleep', 7),
    event('test_finished'),
  );
  expect(summaryOf(text)).toMatchObject({
    method: 'questions',
    outcome: 'finished',
    threshold: null,
    warnings: [],
  });
  expect(Object.entries(summaryOf(text).answers)).toEqual([
    ['headache', 'Mild | bad'],
    ['sleep', 7],
  ]);
  expect(replayLog(readLogs(text)[0], DIARY, {}, 1)).toBeNull();
  expect(
    checkTest(
      DIARY,
      () => ({ catalogue: null, label: '' }),
      () => ({ path: '' }),
    ),
  ).toEqual([]);
});

test('a diary that was left keeps the answers so far', () => {
  const text = logOf(answerEvent('headache', 'No'));
  expect(summaryOf(text)).toMatchObject({ outcome: 'exited', answers: { headache: 'No', sleep: null } });
  expect(replayLog(readLogs(text)[0], DIARY, {}, 1)).toBeNull();
});

test.for([
  [{ questions: [{ ...SLEEP, name: 'Threshold' }] }, 'bad-column-name at - name: Threshold'],
  [{ questions: [SLEEP, { ...SLEEP, name: 'Sleep' }] }, 'repeated-name at - name: Sleep'],
  [{ questions: [{ ...SLEEP, ...HEADACHE }] }, 'one-kind-of-answer at - name: headache'],
  [{ questions: [{ ...SLEEP, range: [3, 1] }] }, 'bad-range at range:'],
  [{ questions: [{ ...HEADACHE, choices: ['No'] }] }, 'bad-choices at choices:'],
  [{ questions: [SLEEP], images: 'set' }, 'misplaced-key at images: set'],
  [{ questions: [SLEEP], factors: { sleep: 'poor' } }, 'bad-column-name at factors:'],
  [
    { questions: range(0, 200).map((n) => ({ ...HEADACHE, name: `q${n}`, choices: 'a,b' })) },
    'list-too-long at questions:',
  ],
])('bad questions are refused at their line (%#)', ([keys, fault]) => {
  expect(faultsIn({ ...NO_STIMULI, ...keys })).toEqual([fault]);
});
