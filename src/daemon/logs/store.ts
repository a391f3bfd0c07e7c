// The logs of every account. A log's file and its name are synced, then its line in the index file, and only then is it
// acknowledged. Uploads that arrive together are committed together.
import { mkdir, open, readFile, rm } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { nameKey } from '../../engine/names.js';
import type { LogApart, LogReceipt } from '../../engine/protocol.js';
import { moveFile } from '../../study/move-file.js';
import type { DataLayout } from '../locations.js';
import {
  allFinished,
  codeOf,
  openFolder,
  readIfPresent,
  scratchPath,
  sizeOf,
  syncFolder,
} from '../store/durable.js';
import type { OpenFolder } from '../store/durable.js';
import { Queue } from '../store/queue.js';
import { dayFolder, logPath, removeLogFiles, setAsideUnlisted, unlistedFiles } from './files.js';
import { compareLogs, identifyLog, unusedLogId, stemOf } from './identity.js';
import type { LogIdentity } from './identity.js';
import { IndexFile } from './index-file.js';
import type { IndexLine, LogEntry } from './index-file.js';
import { LogIndex } from './log-index.js';

export interface Upload {
  account: string;
  /** The participant whom the sender names. This overrides the name in the log. */
  participant: string | null;
  device: string | null;
  text: string;
  /** If this is given, the log is filed under nobody, and this says why. */
  apart?: LogApart;
}

/** Says whose a log is, or why it is kept apart from everyone's results. */
type LogAttribution = Pick<LogEntry, 'participant' | 'apart'>;

function claimedParticipant({ participant, apart }: LogAttribution): string | null {
  return participant ?? apart?.claimed ?? null;
}

interface CommitBatch {
  logs: { scratch: string; file: FileHandle; entry: LogEntry }[];
  committed: Promise<void>;
}

/**
 * Stores logs durably, and keeps one version of each: a duplicate is dropped, and a longer version replaces a shorter.
 */
export class LogStore {
  /** Each listener is called once a log is on disk. */
  readonly listeners = new Set<(entry: LogEntry, text: string) => void>();
  private readonly indexes = new Map<string, LogIndex>();
  /** Uploads of the same log take turns, as do writes to the index file. */
  private readonly uploads = new Queue();
  private readonly writes = new Queue();
  /** One copy of each name and hash, which thousands of entries repeat. */
  private readonly internedStrings = new Map<string, string>();
  /** Entries that were replaced or deleted, and may still have a file, or a line in the index file. */
  private unpurged: LogEntry[] = [];
  private file!: IndexFile;
  private batch: CommitBatch | null = null;
  /** The folder that logs are going into. */
  private day: { path: string; folder: OpenFolder } | null = null;

  private constructor(
    private readonly layout: DataLayout,
    private readonly warn: (message: string) => void,
    private readonly beforeWrite: () => Promise<void>,
  ) {}

  static async open(
    layout: DataLayout,
    warn: (message: string) => void,
    beforeWrite: () => Promise<void>,
  ): Promise<LogStore> {
    const store = new LogStore(layout, warn, beforeWrite);
    const gone: IndexLine[] = [];
    store.file = await IndexFile.replay(layout, (line) => gone.push(...store.apply(line)));
    await store.file.sync().catch(() => warn("Couldn't sync the index of logs"));
    await store.reinstate(gone.filter(({ deleted }) => !deleted));
    // A full disk must not stop the start: the index file is right as it stands.
    await setAsideUnlisted(layout, store.newest).then(
      (moved) => {
        if (moved > 0) warn(`Moved ${moved} unacknowledged log files to logs/set-aside`);
      },
      () => warn("Couldn't move unacknowledged log files to logs/set-aside"),
    );
    store.unpurged = gone;
    if (gone.length > 0) await store.purge().catch(() => warn("Couldn't shorten the index of logs"));
    return store;
  }

  index(account: string): LogIndex {
    const index = this.indexes.get(account) ?? new LogIndex();
    this.indexes.set(account, index);
    return index;
  }

  /** The highest `seq` so far. Every log that is stored from now on has a higher one. */
  get newest(): number {
    return this.file.lastSeq;
  }

  /** Returns every account's logs, oldest first. */
  entries(): LogEntry[] {
    return [...this.indexes.values()].flatMap((index) => [...index.after(0)]).sort((a, b) => a.seq - b.seq);
  }

  /**
   * Returns a log's current version, which may be longer than the one that the caller saw listed, or null if there is
   * none.
   */
  async read(account: string, id: string): Promise<{ entry: LogEntry; text: string } | null> {
    const entry = this.index(account).get(id);
    if (!entry) return null;
    try {
      return { entry, text: await readFile(logPath(this.layout, entry), 'utf8') };
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
      if (this.index(account).get(id) !== entry) return this.read(account, id);
      this.warn(
        `${logPath(this.layout, entry)} is missing. Put it back from a backup, or send the log again.`,
      );
      return null;
    }
  }

  /** Stores an upload unless the store already has it, and resolves with the receipt once it is on disk. */
  add(
    { account, device, text, participant: given, apart }: Upload,
    identity: LogIdentity = identifyLog(text),
  ): Promise<LogReceipt> {
    const { stem, ours, test, start, bundle, moreBundles, finished } = identity;
    const claimed = given ?? identity.participant;
    const sent: LogAttribution = apart ? { participant: null, apart } : { participant: claimed };
    const index = this.index(account);
    const write = (id: string, attribution: LogAttribution) => {
      const facts = { test, start, bundle, moreBundles, finished, bytes: Buffer.byteLength(text) };
      return this.write({ seq: 0, account, id, ...attribution, device, ...facts }, text);
    };
    /**
     * Returns whose a stored log is after this upload. A log that has no participant takes the upload's, but one that
     * is kept apart does so only if the sender names them.
     */
    const attributionOf = ({ participant, apart: was }: LogEntry): LogAttribution => {
      if (participant !== null) return { participant };
      return was && (apart ?? given === null) ? { participant, apart: was } : sent;
    };

    return this.uploads.run(async (): Promise<LogReceipt> => {
      let shorter: LogEntry | undefined;
      let lost: LogEntry | undefined;
      // Logs among the results come first, so that one of them takes this text before a copy kept apart joins them.
      for (const known of index.withStem(stem).sort((a, b) => Number(!!a.apart) - Number(!!b.apart))) {
        if (known.apart && shorter && !shorter.apart) break;
        const theirs = claimedParticipant(known);
        // The original app's logs have no id, so two people's could begin alike.
        if (!ours && claimed && theirs && nameKey(claimed) !== nameKey(theirs)) continue;
        const stored = await this.read(account, known.id);
        const relation = stored && compareLogs(text, stored.text);
        if (stored && relation === 'within') {
          const { participant } = attributionOf(known);
          if (participant === known.participant) return { id: known.id, result: 'duplicate' };
          await this.write({ ...known, participant, apart: undefined }, stored.text);
          return this.retire(known);
        }
        // What is to be kept apart never adds to a log that is among the results.
        if (apart && !known.apart) continue;
        if (relation === 'longer') shorter ??= known;
        if (relation === null) lost ??= known;
      }
      // If a log's file has been lost, sending the log again repairs the store.
      const replaced = shorter ?? lost;
      if (replaced) {
        await write(replaced.id, attributionOf(replaced));
        return this.retire(replaced);
      }
      const id = unusedLogId(stem, (taken) => index.get(taken) !== undefined);
      await write(id, sent);
      return { id, result: 'stored' };
    }, `${account}/${stem}`);
  }

  private async retire(replaced: LogEntry): Promise<LogReceipt> {
    // If this fails, the next start removes the file.
    await removeLogFiles(this.layout, [replaced]).catch(() => undefined);
    return { id: replaced.id, result: 'replaced' };
  }

  /** Returns every log that is a participant's, or was sent as theirs. */
  claimedFor(account: string, isThem: (name: string) => boolean): LogEntry[] {
    const answers = new Map<string, boolean>();
    return [...this.index(account).after(0)].filter((entry) => {
      const name = claimedParticipant(entry);
      if (name !== null && !answers.has(name)) answers.set(name, isThem(name));
      return name !== null && answers.get(name);
    });
  }

  /**
   * Deletes a participant's logs, with those that are arriving now or were set aside, and every trace of them in the
   * index file. Returns how many were listed. It is safe to repeat after a failure.
   */
  async erase(account: string, isThem: (name: string) => boolean): Promise<number> {
    await this.beforeWrite();
    await this.uploads.settled();
    return this.writes.run(async () => {
      const theirs = this.claimedFor(account, isThem);
      const stems = new Set(theirs.map(({ id }) => stemOf(id)));

      // Unlisted files are deleted first, while the index can still say whose a nameless one is.
      for await (const { id, path } of unlistedFiles(this.layout, this.entries())) {
        // The shorter version of a log that has just been replaced may go at any moment.
        const { participant } = identifyLog((await readIfPresent(path)) ?? '');
        if (!stems.has(stemOf(id)) && (participant === null || !isThem(participant))) continue;
        await rm(path, { force: true });
        await syncFolder(dirname(path));
      }
      const lines = theirs.map((entry): IndexLine => ({ ...entry, deleted: true }));
      await this.file.append(lines);
      this.unpurged = this.unpurged.concat(lines.flatMap((line) => this.apply(line)));
      if (this.unpurged.length > 0) await this.purge();

      return theirs.length;
    });
  }

  async close(): Promise<void> {
    await this.uploads.idle();
    await this.writes.run(() => Promise.all([this.closeDay(), this.file.close()]));
  }

  private async write(entry: LogEntry, text: string): Promise<void> {
    await this.beforeWrite();
    const scratch = scratchPath(this.layout);
    const file = await open(scratch, 'wx', 0o600);
    try {
      await file.writeFile(text);
      const batch = (this.batch ??= this.nextBatch());
      batch.logs.push({ scratch, file, entry });
      await batch.committed;
    } catch (error) {
      await file.close();
      await rm(scratch, { force: true });
      throw error;
    }
    // The file is already synced, so nothing waits for it to close.
    file.close().catch(() => undefined);
    for (const listener of this.listeners) listener(entry, text);
  }

  /** Starts a batch, which takes in logs until the index file is free for it. */
  private nextBatch(): CommitBatch {
    const logs: CommitBatch['logs'] = [];
    const committed = this.writes.run(() => {
      this.batch = null;
      return this.commit(logs);
    });
    return { logs, committed };
  }

  private async commit(logs: CommitBatch['logs']): Promise<void> {
    let first = Math.max(this.newest + 1, Date.now() * 1000);
    // A batch goes into one folder, even at midnight.
    if (dayFolder(this.layout, first) !== dayFolder(this.layout, first + logs.length)) first += logs.length;
    const entries = logs.map(({ entry }, index) => Object.assign(entry, { seq: first + index }));
    try {
      const folder = await this.openDay(dayFolder(this.layout, first));
      await allFinished(logs.map(({ scratch, entry }) => moveFile(scratch, logPath(this.layout, entry))));
      // Asked for together, these cost the file system one flush.
      await allFinished([folder.sync(), ...logs.map(({ file }) => file.datasync())]);
      await this.file.append(entries);
    } catch (error) {
      await this.closeDay();
      await removeLogFiles(this.layout, entries);
      throw error;
    }
    for (const entry of entries) this.apply(entry);
  }

  private async openDay(path: string): Promise<OpenFolder> {
    if (this.day?.path === path) return this.day.folder;
    await this.closeDay();
    // This is done even if the folder exists, since a failure or a crash may have come between its making and this
    // sync.
    await mkdir(path, { recursive: true, mode: 0o700 });
    await syncFolder(this.layout.logs);
    this.day = { path, folder: await openFolder(path) };
    return this.day.folder;
  }

  private async closeDay(): Promise<void> {
    const { day } = this;
    this.day = null;
    await day?.folder.close().catch(() => undefined);
  }

  /** Takes a line of the index file into memory, and returns the entries that it replaces or deletes. */
  private apply(line: IndexLine): LogEntry[] {
    const index = this.index(line.account);
    if (line.deleted) {
      index.delete(line);
      return [line];
    }
    line.account = this.intern(line.account);
    for (const key of ['participant', 'test', 'device', 'bundle'] as const)
      line[key] &&= this.intern(line[key]);
    const replaced = index.put(line);
    return replaced ? [replaced] : [];
  }

  private intern(word: string): string {
    const known = this.internedStrings.get(word);
    if (known === undefined) this.internedStrings.set(word, word);
    return known ?? word;
  }

  /** Deletes the files of replaced and deleted entries, and then rewrites the index file without their lines. */
  private async purge(): Promise<void> {
    const unwanted = this.unpurged.filter((entry) => this.index(entry.account).get(entry.id) !== entry);
    await removeLogFiles(this.layout, unwanted);
    // Without this sync a file could come back after a power cut, with no line left to say that it was deleted.
    for (const folder of new Set(unwanted.map(({ seq }) => dayFolder(this.layout, seq))))
      await syncFolder(folder).catch(throwUnlessMissing);
    // Should the rewrite fail to sync the index file's name, the next commit does that.
    await this.closeDay();
    await this.file.rewrite(this.entries());
    this.unpurged = [];
  }

  /**
   * Goes back to a log's earlier version if only that has a file. On a failing disk, the line of a replacement that was
   * refused can outlast its file.
   */
  private async reinstate(replaced: readonly LogEntry[]): Promise<void> {
    const hasFile = async (entry: LogEntry) => (await sizeOf(logPath(this.layout, entry))) !== null;
    for (const earlier of replaced.toReversed()) {
      const index = this.index(earlier.account);
      const current = index.get(earlier.id);
      if (current && (await hasFile(earlier)) && !(await hasFile(current))) index.reinstate(earlier);
    }
  }
}

function throwUnlessMissing(error: unknown): void {
  if (codeOf(error) !== 'ENOENT') throw error;
}
