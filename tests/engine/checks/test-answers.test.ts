import { expect, test } from 'vitest';
import { checkTest } from '../../../src/engine/checks/check-test.js';
import { catalogue } from '../../../src/engine/image-set.js';
import { makeTest, range } from '../../support/engine.js';

const ZEST = { zest: { min: 0, max: 9 } };
const MOCS = { mocs: { levels: { 1: 5, 2: 5 } } };
const DETECTION = { buttons: ['Seen'], timing: { stimulus: '200ms', responseWindow: '2s' } };
const SECONDARY = { secondary: { buttons: ['T', 'L'] } };
const TOP_FILES = ['secondaryImage1.png', 'secondaryImage2.png'];

const pictures = (answers, each) =>
  range(0, 9).flatMap((level) =>
    range(1, answers).flatMap((answer) => range(1, each).map((n) => `${level}/${answer}_${n}.png`)),
  );

test.for([
  ['one button, adaptive', { ...ZEST, ...DETECTION }, pictures(1, 1), ['no-pause at timing.responseWindow']],
  ['one button, with a pause', { ...ZEST, ...DETECTION, pauseAfter: 8 }, pictures(1, 1), []],
  [
    'one button that turns pages',
    { ...ZEST, ...DETECTION, timing: { responseWindow: '3600s' } },
    pictures(1, 1),
    [],
  ],
  ['one button, constant stimuli', { ...MOCS, ...DETECTION }, pictures(1, 1), []],
  [
    'a pause that never comes',
    { ...MOCS, pauseAfter: 8 },
    pictures(2, 1),
    ['pause-without-timeouts at pauseAfter'],
  ],
  [
    'one button and a secondary task',
    { ...ZEST, ...DETECTION, ...SECONDARY },
    pictures(1, 1),
    ['no-way-to-say-not-seen at secondary'],
  ],
  [
    'two buttons and a secondary task',
    { ...MOCS, timing: DETECTION.timing, ...SECONDARY },
    pictures(2, 1),
    [],
  ],
  ['three pictures to an answer', ZEST, pictures(2, 3), ['answer-can-be-foretold at images']],
  ['four pictures to an answer', ZEST, pictures(2, 4), []],
  ['independent sampling', { ...ZEST, sampling: 'independent' }, pictures(2, 1), []],
  [
    'independent sampling with an answer missing',
    { ...ZEST, sampling: 'independent' },
    pictures(2, 1).slice(1),
    ['level-lacks-answer at sampling'],
  ],
])('%s', ([, keys, paths, expected]) => {
  const set = catalogue([...paths, ...TOP_FILES].map((path) => ({ path, width: 100, height: 100 })));
  const problems = checkTest(
    makeTest(keys),
    () => ({ catalogue: set, label: 'stimuli/set' }),
    (at) => ({ path: at.join('.') }),
  );
  expect(problems.map(({ code, path }) => `${code} at ${path}`)).toEqual(expected);
  expect(problems.filter(({ severity }) => severity !== 'warning')).toEqual([]);
});
