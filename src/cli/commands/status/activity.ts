// Gathers from the daemon which tests each participant has taken. Only recent logs, and the last log of each test, are
// fetched in full. A later update asks only for what has arrived since the one before.
import type { TestAttempt } from '../../../engine/analysis/attendance.js';
import { latestOfEach, statusThreshold } from '../../../engine/analysis/participant-status.js';
import type { ParticipantHistory, TakenTest } from '../../../engine/analysis/participant-status.js';
import { dateIn, DAY_MS } from '../../../engine/calendar.js';
import { readLogs } from '../../../engine/log/read.js';
import { nameKey } from '../../../engine/names.js';
import type { LogListing } from '../../../engine/protocol.js';
import { Result } from '../../../engine/report/result.js';
import { route } from '../../sync/client/client.js';
import type { Client } from '../../sync/client/client.js';
import { inBatches } from '../../sync/remote.js';

/** A listed log whose participant and start time are both known. */
type AttributedLog = LogListing & { participant: string; start: string };

interface Activity {
  /** The start of each test's first log, by the test's name. */
  firstStarts: Map<string | null, string>;
  /** The newest log of each test, by the test's name. */
  latest: Map<string | null, AttributedLog>;
  /** The logs whose text has been read, by the log's id. */
  taken: Map<string, TakenTest & { listed: AttributedLog }>;
  finishedVisits: Map<string, TestAttempt>;
}

/** Keeps each participant's history of tests in memory, and updates it from the daemon's list of logs. */
export class ActivityFeed {
  /** The ids of the logs that the daemon keeps apart from everyone's results. */
  readonly apart = new Set<string>();
  /** Each participant's activity, by the `nameKey` of their login. */
  private readonly participants = new Map<string, Activity>();
  private cursor: string | undefined;

  constructor(
    private readonly client: Client,
    private readonly days: number,
  ) {}

  historyOf(name: string): ParticipantHistory {
    const { taken, firstStarts, finishedVisits } = this.activityOf(name);
    return { taken: [...taken.values()], firstStarts, finishedVisits: [...finishedVisits.values()] };
  }

  /** Lists the logs that have arrived since the last update, and reads those whose text the status needs. */
  async update(nowMs: number): Promise<void> {
    // A day's margin covers every time zone.
    const recent = (log: LogListing): log is AttributedLog =>
      isAttributed(log) && Date.parse(log.start) > nowMs - (this.days + 1) * DAY_MS;
    let textsFrom: { after: string | undefined } | undefined;
    let after = this.cursor;
    for await (const { logs, cursor } of this.client.logPages({ after })) {
      if (logs.some(recent)) textsFrom ??= { after };
      for (const log of logs) this.list(log);
      after = cursor;
    }
    if (textsFrom) {
      for await (const { logs } of this.client.logPages({ ...textsFrom, text: true })) {
        for (const { text = '', ...log } of logs) if (recent(log)) this.read(log, text);
      }
    }
    const unread = [...this.participants.values()].flatMap(({ latest, taken }) => [
      ...[...latest.values()].filter(({ id }) => !taken.has(id)),
      // These are the latest main tests. One has no threshold yet if a practice test of the same name came after it.
      ...latestOfEach([...taken.values()])
        .filter(({ threshold }) => threshold === undefined)
        .map(({ listed }) => listed),
    ]);
    await inBatches(unread, async (log) =>
      this.read(log, await this.client.text(route`logs/${log.id}`), true),
    );
    this.cursor = after;
  }

  private activityOf(name: string): Activity {
    const activity: Activity = this.participants.get(nameKey(name)) ?? {
      firstStarts: new Map(),
      latest: new Map(),
      taken: new Map(),
      finishedVisits: new Map(),
    };
    this.participants.set(nameKey(name), activity);
    return activity;
  }

  /** Records what can be known of a log from its listing alone. */
  private list(log: LogListing): void {
    if (log.apart) this.apart.add(log.id);
    else this.apart.delete(log.id);
    if (!isAttributed(log)) return;
    const { id, test, start, finished } = log;
    const { firstStarts, latest, taken, finishedVisits } = this.activityOf(log.participant);
    if (start <= (firstStarts.get(test) ?? start)) firstStarts.set(test, start);
    if (start >= (latest.get(test)?.start ?? start)) latest.set(test, log);
    if (finished)
      finishedVisits.set(id, { test: test ?? '', date: finished.day, finished: true, visit: finished.visit });
    // If this log was read before, a longer version has now replaced it, and must be read again.
    taken.delete(id);
  }

  /**
   * Records a log's result. A fit takes far longer than reading, so only the latest log of each test gets a threshold.
   */
  private read(listed: AttributedLog, text: string, isLatest = false): void {
    const [log] = readLogs(text);
    if (!log) return;
    const { latest, taken } = this.activityOf(listed.participant);
    const result = new Result(log);
    const { summary } = result;
    const { test, practice, outcome, timeZone, flags, visit } = summary;
    const start = summary.start ?? listed.start;
    const needsThreshold = isLatest || latest.get(listed.test)?.id === listed.id;
    taken.set(listed.id, {
      listed,
      test,
      practice,
      outcome,
      timeZone,
      start,
      date: log.provenance?.day ?? dateIn(start, timeZone),
      visit,
      flags: flags.map(({ code }) => code),
      threshold: needsThreshold ? statusThreshold(result.estimate, summary) : undefined,
    });
  }
}

function isAttributed(log: LogListing): log is AttributedLog {
  return log.participant !== null && log.start !== null;
}
