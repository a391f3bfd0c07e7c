import { expect, test } from 'vitest';
import { attendanceByDay, judgeVisits } from '../../../src/engine/analysis/attendance.js';
import { byNeedOfCall, participantStatus } from '../../../src/engine/analysis/participant-status.js';
import { DAYS } from '../../../src/engine/model/test.js';

/** Days of March 2025, whose 3rd is a Monday. */
const day = (n) => new Date(Date.UTC(2025, 2, n)).toISOString().slice(0, 10);
const daily = (name, more = {}) => ({ name, enabled: true, practice: false, days: DAYS, ...more });
const weekly = (name, more = {}) =>
  daily(name, { schedule: { start: day(3), everyDays: 7, windowDays: 2, visits: 4, ...more } });
const period = (from, tests, enabled = true) => ({ from: day(from), enabled, tests });
const tried = (test, n, finished = true, visit = null) => ({ test, date: day(n), finished, visit });
const states = (judged) => judged.map(({ state }) => state).join(' ');

test('only scheduled days are done or missed, and today is still due', () => {
  const tests = [daily('Glass', { days: ['mon', 'wed', 'fri'] }), daily('Practice', { practice: true })];
  expect(
    states(
      attendanceByDay([period(1, tests)], [tried('Glass', 3), tried('Glass', 7, false)], day(3), day(10)),
    ),
  ).toBe('done free missed free partial free free due');
});

test('a past day is judged by its own schedule, and a day of change by what it asked throughout', () => {
  const periods = [
    period(1, [daily('A')]),
    period(4, [daily('A'), daily('B')]),
    period(6, [daily('A'), daily('B')], false),
    period(8, [daily('B')]),
  ];
  const attempts = [3, 4, 5].map((n) => tried('A', n));
  expect(states(attendanceByDay(periods, attempts, day(3), day(10)))).toBe(
    'done done partial free free free missed due',
  );
});

test('a visit counts on the day that it was finished, or else on its last', () => {
  const periods = [period(1, [weekly('A', { everyDays: 3 })])];
  const attempts = [tried('A', 3, false, 1), tried('A', 4, true, 1), tried('A', 9, false, 3)];
  expect(states(judgeVisits(periods, attempts, day(12)))).toBe('done missed partial due');
  expect(states(attendanceByDay(periods, attempts, day(3), day(12)))).toBe(
    'free done free free missed free free partial free due',
  );
  expect(states(judgeVisits(periods, attempts, day(40)))).toBe('done missed partial missed');
});

test('a change of schedule rewrites no past visit, and counts none twice', () => {
  const attempts = [tried('A', 4, true, 1), tried('A', 17, true, 3)];
  const after = (from, test) =>
    states(judgeVisits([period(1, [weekly('A')]), period(from, [test])], attempts, day(19)));
  expect(after(12, weekly('A', { windowDays: 1 }))).toBe('done missed done');
  expect(after(4, weekly('A', { windowDays: 7 }))).toBe('done missed done');
  expect(after(10, weekly('A', { start: day(17) }))).toBe('done done');
  expect(after(10, weekly('A', { start: day(40) }))).toBe('done');
  expect(after(11, weekly('A'))).toBe('done missed done');
});

test('a mistyped start that was corrected leaves no missed visits from before someone was added', () => {
  const [mistyped, meant] = [weekly('A', { start: day(-362) }), weekly('A')];
  const judged = (...periods) => states(judgeVisits(periods, [tried('A', 3, true, 1)], day(12)));
  expect(judged(period(1, [mistyped]), period(1, [meant]))).toBe('done missed');
  expect(judged(period(1, [mistyped]), period(2, [meant]))).toBe('done missed');
  expect(judged(period(12, [mistyped]), period(12, [meant]))).toBe('done missed');
  expect(judged(period(12, [meant]))).toBe('done missed');
});

test('a visit taken offline under a longer window is done, and a test on a free day is none', () => {
  const periods = [period(1, [weekly('A')])];
  expect(states(judgeVisits(periods, [tried('A', 7, true, 1), tried('A', 14)], day(15)))).toBe('done missed');
});

function statusOf(name, tests, taken, today, { days = 28, finishedVisits = [] } = {}) {
  const logs = taken.map(([test, n, more]) => ({
    test,
    practice: false,
    outcome: 'finished',
    timeZone: 'UTC',
    start: `${day(n)}T09:00:00Z`,
    date: day(n),
    visit: null,
    flags: [],
    ...more,
  }));
  const firstStarts = new Map(logs.toReversed().map(({ test, start }) => [test, start]));
  const history = { taken: logs, firstStarts, finishedVisits };
  return participantStatus(name, [period(1, tests)], history, Date.parse(`${day(today)}T12:00:00Z`), days);
}

test('visits are counted over the whole study, with what is due and what comes next', () => {
  const finishedVisits = [tried('A', 3, true, 1)];
  expect(statusOf('p', [weekly('A')], [], 17, { days: 1, finishedVisits }).visits).toEqual([
    { test: 'A', done: 1, missed: 1, due: 1, dueBy: day(18), next: day(24) },
  ]);
});

test('those who have gone quiet come first, then those who missed their last visit', () => {
  const tests = [
    weekly('A'),
    daily('Diary', { schedule: { start: day(3), everyDays: 1, windowDays: 1, visits: 28 } }),
  ];
  const everyone = [
    statusOf(
      'keen',
      tests,
      [
        ['A', 10],
        ['Diary', 12],
      ],
      13,
    ),
    statusOf(
      'one day off',
      tests,
      [
        ['A', 10],
        ['Diary', 11],
      ],
      13,
    ),
    statusOf('diary only', tests, [['Diary', 12]], 13),
    statusOf(
      'stopped',
      tests,
      [
        ['A', 3],
        ['Diary', 8],
      ],
      13,
      { days: 1 },
    ),
    statusOf('never began', tests, [], 13),
    statusOf('study over', tests, [['A', 3]], 40),
  ];
  expect(everyone.sort(byNeedOfCall).map(({ name, call }) => [name, call])).toEqual([
    ['never began', { reason: 'quiet', since: day(3) }],
    ['stopped', { reason: 'quiet', since: day(9) }],
    ['diary only', { reason: 'missed-visit', since: day(11) }],
    ['keen', null],
    ['one day off', null],
    ['study over', null],
  ]);
});

test('an older threshold never stands in for a latest test that gave none', () => {
  const threshold = { threshold: 54, value: 54, unit: null, bound: null };
  const taken = [
    ['A', 3, { threshold }],
    ['B', 3, { threshold }],
    ['A', 4, { outcome: 'exited', threshold: null }],
  ];
  expect(statusOf('p', [daily('A'), daily('B')], taken, 4).thresholds).toMatchObject([{ test: 'B' }]);
});

test('a missed visit that a longer window opens again is still one visit', () => {
  const periods = [period(1, [weekly('A')]), period(6, [weekly('A', { windowDays: 7 })])];
  expect(states(judgeVisits(periods, [tried('A', 7, true, 1)], day(9)))).toBe('done');
  expect(states(judgeVisits(periods, [], day(10)))).toBe('missed due');
});
