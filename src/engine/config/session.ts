import { DAYS } from './types.js';
import type { Day, Participant, Test } from './types.js';

export type SessionKind = 'main' | 'practice';

/** The tests that a participant sits on this day, in order. */
export function sessionTests(participant: Participant, kind: SessionKind, day: Day): Test[] {
  if (!participant.enabled) return [];
  return participant.tests.filter(
    (test) => test.enabled && test.practice === (kind === 'practice') && test.days.includes(day),
  );
}

/** The day for a `Date`'s `getDay()` or `getUTCDay()`, which count from Sunday. */
export function dayOfWeek(fromSunday: number): Day {
  return DAYS[(fromSunday + 6) % 7] ?? 'sun';
}
