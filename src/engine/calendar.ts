// Times as people read them. A zone is an IANA name; null, or a name that this system lacks, means the local one.

export const DAY_MS = 86_400_000;

const formats = new Map<string | null, Intl.DateTimeFormat | null>();

function formatIn(zone: string | null): Intl.DateTimeFormat | null {
  if (!formats.has(zone)) {
    try {
      const [year, two] = ['numeric', '2-digit'] as const;
      const parts = { year, month: two, day: two, hour: two, minute: two, second: two };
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

export function isTimeZone(zone: string): boolean {
  return formatIn(zone) !== null;
}

/** The name of the zone that is used for this one. */
export function zoneName(zone: string | null): string {
  return zone !== null && isTimeZone(zone) ? zone : formatOrLocal(null).resolvedOptions().timeZone;
}

/** `2013-09-11 13:24:11`, on the clocks of this zone. */
export function wallClock(at: number | string, zone: string | null): string {
  const [month, day, year, hour, minute, second] =
    formatOrLocal(zone).format(new Date(at)).match(/\d+/g) ?? [];
  return `${[year, month, day].join('-')} ${[hour, minute, second].join(':')}`;
}

/** `2013-09-11`, on the calendars of this zone. */
export function dateIn(at: number | string, zone: string | null): string {
  return wallClock(at, zone).slice(0, 10);
}

let lastMinute = { minute: NaN, text: '' };

/** `2013-09-11T03:24:11Z`. Always whole seconds, so that a column of them has one format. */
export function isoTime(ms: number): string {
  // `toISOString` is slow, and a table asks for a time on every trial.
  const minute = Math.floor(ms / 60_000);
  if (minute !== lastMinute.minute) lastMinute = { minute, text: new Date(ms).toISOString().slice(0, 17) };
  const second = Math.floor(ms / 1000) - minute * 60;
  return `${lastMinute.text}${second < 10 ? '0' : ''}${second}Z`;
}

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}
