import { nameKey } from '../../engine/names.js';
import { byCodePoint } from '../../engine/order.js';
import type { FinishedVisit } from '../../engine/protocol.js';
import { stemOf } from './identity.js';
import type { LogEntry } from './index-file.js';

/** Only an open visit matters to a device. A few are kept, in case logs arrive out of order. */
const VISITS_KEPT = 3;

/** Indexes one account's logs in memory. It holds none of their text, and no lookup scans them all. */
export class LogIndex {
  private readonly byId = new Map<string, LogEntry>();
  /** For a stem that several logs share, the ids other than the stem itself. */
  private readonly idsByStem = new Map<string, Set<string>>();
  // These lists are in order of `seq`, and still hold entries that have been replaced or deleted.
  private readonly all: LogEntry[] = [];
  private readonly byParticipant = new Map<string, LogEntry[]>();

  private readonly visits = new Map<string, FinishedVisit[]>();

  get(id: string): LogEntry | undefined {
    return this.byId.get(id);
  }

  withStem(stem: string): LogEntry[] {
    return [stem, ...(this.idsByStem.get(stem) ?? [])]
      .map((id) => this.byId.get(id))
      .filter((entry) => entry !== undefined);
  }

  /** Adds an entry, and returns any earlier entry with the same id, which it replaces. */
  put(entry: LogEntry): LogEntry | undefined {
    const replaced = this.byId.get(entry.id);
    this.byId.set(entry.id, entry);
    this.all.push(entry);
    const stem = stemOf(entry.id);
    if (stem !== entry.id)
      this.idsByStem.set(stem, (this.idsByStem.get(stem) ?? new Set<string>()).add(entry.id));
    if (entry.participant !== null) {
      const key = nameKey(entry.participant);
      const theirs = this.byParticipant.get(key);
      if (theirs) theirs.push(entry);
      else this.byParticipant.set(key, [entry]);
      if (entry.finished && entry.test !== null) this.noteVisit(key, { test: entry.test, ...entry.finished });
    }
    return replaced;
  }

  /** Returns a participant's latest few finished visits of each test. */
  finishedVisits(participant: string): FinishedVisit[] | undefined {
    return this.visits.get(nameKey(participant));
  }

  private noteVisit(key: string, visit: FinishedVisit): void {
    const known = this.visits.get(key) ?? [];
    const others = known.filter(
      (other) => other.test === visit.test && (other.visit !== visit.visit || other.day !== visit.day),
    );
    const latest = [...others, visit].sort((a, b) => byCodePoint(a.day, b.day)).slice(-VISITS_KEPT);
    this.visits.set(key, [...known.filter(({ test }) => test !== visit.test), ...latest]);
  }

  /** Goes back to an entry that was replaced. */
  reinstate(entry: LogEntry): void {
    this.byId.set(entry.id, entry);
  }

  /**
   * Removes an entry, and all its participant's visits, since a log is deleted only with all the others of its
   * participant.
   */
  delete({ id, participant }: LogEntry): void {
    this.byId.delete(id);
    if (participant !== null) this.visits.delete(nameKey(participant));
  }

  /** Yields the logs stored or replaced since `seq`, oldest first. */
  *after(seq: number, participant?: string): Generator<LogEntry, undefined> {
    const list = participant === undefined ? this.all : (this.byParticipant.get(nameKey(participant)) ?? []);
    let low = 0;
    let high = list.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((list[middle]?.seq ?? Infinity) > seq) high = middle;
      else low = middle + 1;
    }
    for (let entry = list[low]; entry; entry = list[++low]) {
      if (this.byId.get(entry.id) === entry) yield entry;
    }
  }
}
