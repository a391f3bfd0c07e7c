// Formats times as people read them. A zone is an IANA name; null, or a name that this system lacks, means the local
// one.

export const DAY_MS = 86_400_000;

const formats = new Map<string | null, Intl.DateTimeFormat | null>();

function formatIn(zone: string | null): Intl.DateTimeFormat | null {
  if (!formats.has(zone)) {
    try {
      const two = '2-digit';
      const parts = { year: 'numeric', month: two, day: two, hour: two, minute: two, second: two } as const;
      formats.set(
        zone,
        new Intl.DateTimeFormat('en-US', { ...parts, hourCycle: 'h23', timeZone: zone ?? undefined }),
      );
    } catch {
      formats.set(zone, null);
    }
  }
  return formats.get(zone) ?? null;
}

function formatOrLocal(zone: string | null): Intl.DateTimeFormat {
  return formatIn(zone) ?? (formatIn(null) as Intl.DateTimeFormat);
}

/** Tells whether this system knows a time zone of this name. */
export function isTimeZone(zone: string): boolean {
  return formatIn(zone) !== null;
}

/** Returns the name of the zone in which times are given: this one if the system knows it, or else the local one. */
export function zoneName(zone: string | null): string {
  return zone !== null && isTimeZone(zone) ? zone : formatOrLocal(null).resolvedOptions().timeZone;
}

/** Formats a moment as the clocks of this zone show it: `2013-09-11 13:24:11`. */
export function wallClock(at: number | string, zone: string | null): string {
  const [month, day, year, hour, minute, second] =
    formatOrLocal(zone).format(new Date(at)).match(/\d+/g) ?? [];
  return `${[year, month, day].join('-')} ${[hour, minute, second].join(':')}`;
}

/** Returns the date on which a moment falls in this zone: `2013-09-11`. */
export function dateIn(at: number | string, zone: string | null): string {
  return wallClock(at, zone).slice(0, 10);
}

let lastMinute = { minute: NaN, text: '' };

/** Formats a moment in UTC: `2013-09-11T03:24:11Z`. Seconds are always whole, so that a column has one format. */
export function isoTime(ms: number): string {
  // `toISOString` is slow, and a table asks for a time on every trial.
  const minute = Math.floor(ms / 60_000);
  if (minute !== lastMinute.minute) lastMinute = { minute, text: new Date(ms).toISOString().slice(0, 17) };
  const second = Math.floor(ms / 1000) - minute * 60;
  return `${lastMinute.text}${second < 10 ? '0' : ''}${second}Z`;
}

/** Returns the date that is this many days later, or earlier if the number is negative. Both are like `2025-03-01`. */
export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}
