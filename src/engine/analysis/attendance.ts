// Whether a participant sat their tests on the days that were scheduled.
import { dayOfWeek, sessionTests } from '../config/session.js';
import type { Participant } from '../config/types.js';
import { addDays } from './calendar.js';

/** `due` is today, while there is still time. `free` is a day with no test scheduled. */
export type DayState = 'done' | 'partial' | 'missed' | 'due' | 'free';

/** The main tests that were begun on each date (`2025-03-01`), and whether each was finished. */
export type TestsByDate = ReadonlyMap<string, ReadonlyMap<string, boolean>>;

/** Each day from `first` to `today`, judged by the participant's present schedule. */
export function attendance(
  participant: Participant,
  sat: TestsByDate,
  first: string,
  today: string,
): { date: string; state: DayState }[] {
  const stateOn = (date: string): DayState => {
    const scheduled = sessionTests(participant, 'main', dayOfWeek(new Date(date).getUTCDay()));
    if (scheduled.length === 0) return 'free';
    if (scheduled.every(({ name }) => sat.get(date)?.get(name))) return 'done';
    if (sat.has(date)) return 'partial';
    return date === today ? 'due' : 'missed';
  };
  const days = [];
  for (let date = first; date <= today; date = addDays(date, 1)) days.push({ date, state: stateOn(date) });
  return days;
}
