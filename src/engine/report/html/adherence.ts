// Which scheduled visits were finished, by the schedules that the logs themselves hold.
import { judgeVisits } from '../../analysis/attendance.js';
import type { JudgedVisit, TestAttempt } from '../../analysis/attendance.js';
import { clockWarning } from '../../analysis/quality.js';
import { dateIn } from '../../calendar.js';
import { percentAxis } from '../../charts/axes.js';
import { barChart } from '../../charts/bars.js';
import { markup } from '../../charts/markup.js';
import { VISIT_MARKS } from '../../charts/time-axis.js';
import { nameKey } from '../../names.js';
import { byCodePoint, byNaturalOrder } from '../../order.js';
import type { Schedule } from '../../schedule.js';
import { percent } from '../../statistics.js';
import { count } from '../../words.js';
import type { Result } from '../result.js';
import { collapsedIfMany, figureOf, tableOf } from './parts.js';
import type { ReportSection } from './parts.js';

type LoggedAttempt = TestAttempt & { schedule: Schedule | undefined };

/** Gathers each participant's attempts at scheduled tests, and makes the report's section on finished visits. */
export class Adherence {
  /** The attempts by test, and then by the participant's `nameKey`. */
  private readonly tests = new Map<string, Map<string, { participant: string; logs: LoggedAttempt[] }>>();
  private readonly latest = { trusted: '', suspect: '' };

  /** Logs from before `since` were left out, so visits that opened before it can't be judged. */
  constructor(private readonly since = '') {}

  /**
   * Returns the latest date of any log, by a trusted clock if there is one. A single clock that is far ahead must
   * not close everyone's visits.
   */
  private get lastDate(): string {
    return this.latest.trusted || this.latest.suspect;
  }

  add({ log, heading, zone }: Result): void {
    const { participant, test, start, practice, outcome, visit } = heading;
    if (participant === null || test === null || start === null || practice) return;
    const date = log.provenance?.day ?? dateIn(start, zone);
    const kind = clockWarning(log) === null ? 'trusted' : 'suspect';
    if (date > this.latest[kind]) this.latest[kind] = date;
    const people = this.tests.get(test) ?? new Map<string, { participant: string; logs: LoggedAttempt[] }>();
    const own = people.get(nameKey(participant)) ?? { participant, logs: [] };
    this.tests.set(test, people.set(nameKey(participant), own));
    const schedule = log.test.schedule?.start ? log.test.schedule : undefined;
    own.logs.push({ test, date, visit, finished: outcome === 'finished', schedule });
  }

  visitsOf(participant: string, test: string): JudgedVisit[] {
    const logs = (this.tests.get(test)?.get(nameKey(participant))?.logs ?? []).toSorted((a, b) =>
      byCodePoint(a.date, b.date),
    );
    const periods = logs
      .filter(
        ({ schedule }, at) => at === 0 || JSON.stringify(schedule) !== JSON.stringify(logs[at - 1]?.schedule),
      )
      .map(({ date, schedule }) => ({
        from: date,
        enabled: true,
        tests: [{ name: test, enabled: true, practice: false, days: [], schedule }],
      }));
    const own = logs.at(-1)?.date ?? '';
    return judgeVisits(periods, logs, own > this.lastDate ? own : this.lastDate).filter(
      ({ opens, state }) => opens >= this.since || state === 'done',
    );
  }

  section(): ReportSection | null {
    const tests = [...this.tests]
      .sort(([a], [b]) => byNaturalOrder(a, b))
      .map(([test, people]) => ({
        test,
        people: [...people.values()]
          .map(({ participant }) => ({ participant, visits: this.visitsOf(participant, test) }))
          .filter(({ visits }) => visits.length > 0)
          .sort((a, b) => byNaturalOrder(a.participant, b.participant)),
      }))
      .filter(({ people }) => people.length > 0);
    if (tests.length === 0) return null;
    const figures = tests.map(({ test, people }) => {
      const all = people.flatMap(({ visits }) => visits);
      return figureOf(
        { title: test, svg: adherenceChart(all) },
        `${count(people.length, 'participant')}, ${doneText(all)} visits finished`,
      );
    });
    const tables = tests.map(({ test, people }) => {
      const rows = people.map(({ participant, visits }) => [
        participant,
        doneText(visits),
        visits.map(({ state }) => VISIT_MARKS[state]).join(''),
      ]);
      return markup`<h3>${test}</h3>${collapsedIfMany(people.length, markup`<div class="visits">${tableOf(['Participant', 'Finished', 'Visits'], rows)}</div>`)}`;
    });
    return {
      id: 'adherence',
      title: 'Adherence',
      about: `Scheduled visits up to ${this.lastDate}: ● finished, ◐ begun, × no log here, ○ still open. Someone with no log of a test is not counted for it.`,
      content: markup`<div class="charts cards">${figures}</div>${tables}`,
    };
  }
}

/** Counts the visits that were finished, and all that are over. A visit that is still open counts neither way. */
function tally(visits: readonly JudgedVisit[]): [done: number, of: number] {
  return [
    visits.filter(({ state }) => state === 'done').length,
    visits.filter(({ state }) => state !== 'due').length,
  ];
}

function doneText(visits: readonly JudgedVisit[]): string {
  const [done, of] = tally(visits);
  return `${done} of ${of}${of > 0 ? ` (${percent(done / of)})` : ''}`;
}

function adherenceChart(visits: readonly JudgedVisit[]): string {
  const byNumber = new Map<number, JudgedVisit[]>();
  for (const visit of visits) byNumber.set(visit.number, [...(byNumber.get(visit.number) ?? []), visit]);
  const bars = [...byNumber]
    .sort(([a], [b]) => a - b)
    .map(([number, own]) => {
      const [done, of] = tally(own);
      return {
        name: String(number),
        value: of > 0 ? done / of : null,
        labels: [String(done)],
        tip: `Visit ${number}: ${doneText(own)}`,
      };
    });
  return barChart({ name: 'Visits finished', across: 'Visit', y: percentAxis('Finished', 1.06), bars });
}
