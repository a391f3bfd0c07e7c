import type { LogListing, LogPage } from '../../engine/protocol.js';
import { sha256 } from '../rules/secrets.js';
import type { DataFolder } from '../store/data-folder.js';
import { receivedAt } from './files.js';
import type { LogEntry } from './index-file.js';

export interface PageQuery {
  after?: string;
  participant?: string;
  limit: number;
  withText: boolean;
}

/** A page of texts ends once it holds this much. */
const PAGE_BYTES = 8 * 1024 * 1024;

/** Returns the fields of a log's entry that the API shows. */
export function logListing({
  id,
  participant,
  test,
  start,
  seq,
  device,
  bytes,
  finished,
  apart,
}: LogEntry): LogListing {
  return {
    id,
    participant,
    test,
    start,
    receivedAt: receivedAt(seq),
    device,
    bytes,
    ...(finished && { finished }),
    ...(apart && { apart }),
  };
}

/**
 * Returns the page of an account's logs that follows the cursor `query.after`. A cursor from another account, or from
 * before a restore, starts again from the first log.
 */
export async function logPage(data: DataFolder, account: string, query: PageQuery): Promise<LogPage> {
  const scope = sha256(`${data.store.data.id}/${account}`).slice(0, 12);
  const [given, number = ''] = query.after?.split('.') ?? [];
  const after = given === scope && /^\d{1,16}$/.test(number) ? Number(number) : 0;

  const entries: LogEntry[] = [];
  let bytes = 0;
  let more = false;
  for (const entry of data.logs.index(account).after(after, query.participant)) {
    more = entries.length >= query.limit || (query.withText && bytes >= PAGE_BYTES);
    if (more) break;
    entries.push(entry);
    bytes += entry.bytes;
  }
  const logs = query.withText ? await withTexts(data, entries) : entries.map(logListing);
  return { logs, cursor: `${scope}.${entries.at(-1)?.seq ?? after}`, more };
}

async function withTexts(data: DataFolder, entries: LogEntry[]): Promise<LogPage['logs']> {
  const logs: LogPage['logs'] = [];
  for (let start = 0; start < entries.length; start += 16) {
    const reads = entries.slice(start, start + 16).map(async (entry) => {
      const found = await data.logs.read(entry.account, entry.id);
      // One that was replaced meanwhile comes on a later page.
      return found?.entry === entry ? [{ ...logListing(entry), text: found.text }] : [];
    });
    logs.push(...(await Promise.all(reads)).flat());
  }
  return logs;
}
