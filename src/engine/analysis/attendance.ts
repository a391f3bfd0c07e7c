// Judges whether a participant took their tests when they were scheduled. Each day is judged by the schedule that held
// then.
import { addDays } from '../calendar.js';
import { byCodePoint } from '../order.js';
import type { Period } from '../protocol.js';
import { visitAfter, visitNumbered, visitOn } from '../schedule.js';
import type { Schedule, Visit } from '../schedule.js';
import { dayOfWeek } from '../session.js';

/** `due` is today, while there is still time. `free` is a day with no test scheduled. */
export type DayState = 'done' | 'partial' | 'missed' | 'due' | 'free';

/**
 * The periods of a participant's protocol, oldest first, with each `from` as a date (`2025-03-01`). The first period
 * also stands for all the days before it.
 */
export type DatedPeriods = readonly Period[];

/** A main test that was begun. */
export interface TestAttempt {
  test: string;
  /** The day of the attempt, on the device's own calendar. */
  date: string;
  finished: boolean;
  visit: number | null;
}

export interface JudgedVisit extends Visit {
  test: string;
  /** `partial` was begun, and closed unfinished. */
  state: Exclude<DayState, 'free'>;
  /** The day on which it was finished, or else its last. */
  date: string;
}

/** Returns the tests of a period that are enabled and are not practice. A disabled participant has none. */
export function mainTests(period: Period | undefined): Period['tests'] {
  return period?.enabled ? period.tests.filter(({ enabled, practice }) => enabled && !practice) : [];
}

/**
 * Returns every visit that has opened by today, oldest first, each marked as done, partial, missed or due. A visit that
 * was still open when its schedule was changed does not count as missed.
 */
export function judgeVisits(
  history: DatedPeriods,
  attempts: readonly TestAttempt[],
  today: string,
): JudgedVisit[] {
  // Settings that were corrected on the day that the participant was added never applied, so they are dropped.
  const periods = history.slice(history.findLastIndex(({ from }) => from === history[0]?.from));
  const judged = new Map<string, JudgedVisit>();
  periods.forEach((period, index) => {
    const until = periods[index + 1]?.from;
    for (const { name: test, schedule } of mainTests(period)) {
      if (!schedule) continue;
      const tried = attemptsByVisit(
        schedule,
        attempts.filter((attempt) => attempt.test === test),
      );
      // A start date from before the participant was added is taken as a mistake, if it was changed later.
      const wasMistyped =
        index === 0 &&
        periods.some(({ tests }) =>
          tests.some((later) => later.name === test && (later.schedule ?? schedule).start !== schedule.start),
        );
      const owedFrom = wasMistyped ? period.from : '';
      const first =
        index === 0
          ? visitNumbered(schedule, 1)
          : (visitOn(schedule, period.from) ?? visitAfter(schedule, period.from));
      for (
        let visit = first;
        visit && visit.opens <= (until ?? today) && visit.opens <= today;
        visit = visitNumbered(schedule, visit.number + 1)
      ) {
        const attempt = tried.get(visit.number);
        // A longer window opens a missed visit again, and it is then judged afresh.
        const unfinished = `${visit.opens} ${test} unfinished`;
        judged.delete(unfinished);
        // Two schedules may both hold one day's test, which is still only one visit.
        if (attempt?.finished)
          judged.set(`${attempt.date} ${test}`, { ...visit, test, state: 'done', date: attempt.date });
        else if (visit.closes >= owedFrom && (until === undefined || visit.closes < until)) {
          const state = visit.closes >= today ? 'due' : attempt ? 'partial' : 'missed';
          judged.set(unfinished, { ...visit, test, state, date: visit.closes });
        }
      }
    }
  });
  return [...judged.values()].sort((a, b) => byCodePoint(a.opens, b.opens));
}

/** Returns one attempt for each visit that has any, by the visit's number. A finished attempt is preferred. */
function attemptsByVisit(schedule: Schedule, attempts: readonly TestAttempt[]): Map<number, TestAttempt> {
  const tried = new Map<number, TestAttempt>();
  for (const attempt of attempts) {
    // A device that was offline may not have heard that the window is now shorter.
    const late = visitOn({ ...schedule, windowDays: schedule.everyDays }, attempt.date);
    const visit = late?.number === attempt.visit ? late : visitOn(schedule, attempt.date);
    if (visit && !tried.get(visit.number)?.finished) tried.set(visit.number, attempt);
  }
  return tried;
}

/**
 * Returns the state of each day from `first` to `today`. A visit counts on the day that it was finished, or else on its
 * last day.
 */
export function attendanceByDay(
  periods: DatedPeriods,
  attempts: readonly TestAttempt[],
  first: string,
  today: string,
): { date: string; state: DayState }[] {
  const visits = judgeVisits(periods, attempts, today).filter(({ date }) => date >= first);
  const recent = attempts.filter(({ date }) => date >= first);
  const stateOn = (date: string): DayState => {
    const begun = recent.filter((attempt) => attempt.date === date);
    const ending = visits.filter((visit) => (visit.state === 'due' ? today : visit.date) === date);
    const met = [
      ...dailyTests(periods, date, today).map((name) =>
        begun.some(({ test, finished }) => test === name && finished),
      ),
      ...ending.map(({ state }) => state === 'done'),
    ];
    if (met.length === 0) return 'free';
    if (met.every(Boolean)) return 'done';
    if (begun.length > 0 || ending.some(({ state }) => state === 'partial')) return 'partial';
    return date === today ? 'due' : 'missed';
  };
  const days = [];
  for (let date = first; date <= today; date = addDays(date, 1)) days.push({ date, state: stateOn(date) });
  return days;
}

/**
 * Returns the names of the tests that were asked for on this date by their days of the week, and not by visits. If the
 * tests were changed during a past day, only those that were asked for all day are returned.
 */
function dailyTests(periods: DatedPeriods, date: string, today: string): string[] {
  const day = dayOfWeek(new Date(date).getUTCDay());
  const held =
    date === today
      ? periods.slice(-1)
      : periods.filter(
          ({ from }, index) => (index === 0 || from <= date) && (periods[index + 1]?.from ?? date) >= date,
        );
  const [names = [], ...others] = held.map((period) =>
    mainTests(period)
      .filter(({ days, schedule }) => !schedule && days.includes(day))
      .map(({ name }) => name),
  );
  return names.filter((name) => others.every((other) => other.includes(name)));
}
