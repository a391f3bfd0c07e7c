import { expect, test } from 'vitest';
import { chanceOf, expectedButton, scorePresses, taskOf, taskWith } from '../../../src/engine/model/task.js';

test('one button is detection, several are a choice, and a log without its buttons has no task', () => {
  expect([['Seen'], ['a', 'b', 'c'], undefined].map((buttons) => taskOf({ buttons }))).toEqual([
    { kind: 'detect' },
    { kind: 'choose', among: 3 },
    null,
  ]);
});

test('chance is one over the choices, and in detection the rate of false alarms', () => {
  expect([1, 2, 4].map((buttons) => chanceOf(taskWith(buttons)))).toEqual([0, 0.5, 0.25]);
  expect([1, 2].map((buttons) => chanceOf(taskWith(buttons), 0.03))).toEqual([0.03, 0.5]);
});

test.for([
  ['the button that the file names', 2, '2_1.png', 2, 'correct'],
  ['another button', 2, '2_1.png', 1, 'incorrect'],
  ['the only button, whatever the file is called', 1, '2_1.png', 1, 'correct'],
  ['any button on a blank', 1, null, 1, 'incorrect'],
])('a press of %s is scored', ([, buttons, name, pressed, verdict]) => {
  const task = taskWith(buttons);
  expect(scorePresses(task, [{ expected: expectedButton(task, name), pressed }])).toBe(verdict);
});

test('a mistake at an earlier prompt has the trial ignored, whatever the last answer is', () => {
  const verdicts = [1, 2, undefined].flatMap((first) =>
    [1, 2].map((last) =>
      scorePresses(taskWith(2), [
        { expected: 1, pressed: first },
        { expected: 1, pressed: last },
      ]),
    ),
  );
  expect(verdicts).toEqual(['correct', 'incorrect', 'ignored', 'ignored', 'ignored', 'ignored']);
});
