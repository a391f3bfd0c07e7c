// A participant's visits as an iCalendar file. It holds only what the player shows them: no factor, and no result.
import { createHash } from 'node:crypto';
import ical, {
  ICalAlarmRelatesTo,
  ICalAlarmType,
  ICalEventRepeatingFreq,
  ICalEventTransparency,
} from 'ical-generator';
import { addDays } from '../engine/calendar.js';
import type { Participant } from '../engine/model/test.js';
import { nameKey } from '../engine/names.js';
import { visitNumbered } from '../engine/schedule.js';

const DAY_SECONDS = 86_400;
const FIRST_SEQUENCE_AT = Date.UTC(2025, 0);

export interface CalendarOptions {
  /** Tells this participant's events from anyone else's, in any study. */
  owner: string;
  /** The time of an alarm, in seconds after midnight on the participant's own clock. */
  alarmSeconds: number;
  now: Date;
}

/**
 * Returns the text of a participant's calendar, and its number of events. Each visit is an all-day event, so no time
 * zone can move it. A schedule with no end is one event that repeats.
 */
export function visitCalendar(
  { tests, contact }: Participant,
  { owner, alarmSeconds, now }: CalendarOptions,
): { text: string; events: number } {
  const calendar = ical({ prodId: { company: 'psypad', product: 'visits', language: 'EN' } });
  const namesakes = new Map<string, number>();
  for (const { name, title, enabled, practice, schedule } of tests) {
    const nth = namesakes.get(nameKey(name)) ?? 0;
    namesakes.set(nameKey(name), nth + 1);
    if (!enabled || practice || !schedule) continue;
    const { everyDays, windowDays, visits } = schedule;
    for (let number = 1; number <= (visits ?? 1); number++) {
      const visit = visitNumbered(schedule, number);
      if (!visit) break;
      const event = calendar.createEvent({
        id: `${createHash('sha256')
          .update(JSON.stringify([owner, nameKey(name), nth, number]))
          .digest('hex')
          .slice(0, 32)}@psypad`,
        // A calendar replaces an event of the same id only with one whose sequence is higher.
        sequence: Math.max(0, Math.floor((now.getTime() - FIRST_SEQUENCE_AT) / 1000)),
        stamp: now,
        allDay: true,
        start: new Date(visit.opens),
        end: new Date(addDays(visit.closes, 1)),
        summary: withoutControlCharacters(visits === null ? title : `${title} (${number}/${visits})`),
        description: contact === undefined ? null : withoutControlCharacters(contact),
        transparency: ICalEventTransparency.TRANSPARENT,
        repeating: visits === null ? { freq: ICalEventRepeatingFreq.DAILY, interval: everyDays } : null,
      });
      // There is an alarm on the visit's first day, and on its last. The library counts seconds before the start, and takes
      // `relatesTo` only from its method.
      for (const day of new Set([0, windowDays - 1]))
        event
          .createAlarm({ type: ICalAlarmType.display, trigger: -(day * DAY_SECONDS + alarmSeconds) })
          .relatesTo(ICalAlarmRelatesTo.start);
    }
  }
  return { text: `${calendar.toString()}\r\n`, events: calendar.length() };
}

/** Replaces control characters with spaces, since iCalendar has no way to write them. */
function withoutControlCharacters(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, ' ');
}
