// The study file and the participants' files, as the daemon holds them.
import { parseStudy, STUDY_FILE } from '../../engine/config/study-file.js';
import type { ParsedStudy } from '../../engine/config/study-file.js';
import { nameKey } from '../../engine/names.js';
import type {
  AccountInfo,
  ParticipantListing,
  ParticipantRecord,
  Removal,
  RevisionListing,
  StudyRecord,
} from '../../engine/protocol.js';
import { Refusal, route } from './client/client.js';
import type { Client } from './client/client.js';

/** Stands for the study file wherever a participant's name could. No participant can have it. */
export const STUDY = `/${STUDY_FILE}`;

const AT_ONCE = 8;

/** Like `map`, with a few requests or files open at a time. */
export async function inBatches<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let from = 0; from < items.length; from += AT_ONCE)
    results.push(...(await Promise.all(items.slice(from, from + AT_ONCE).map(work))));
  return results;
}

/** Undefined if the daemon is too old to have the route. */
export function ifSupported<Reply>(request: Promise<Reply>): Promise<Reply | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof Refusal && error.code === 'not-found') return undefined;
    throw error;
  });
}

export type RemoteStudy = StudyRecord & ParsedStudy;

/** Null if the account has no study file, and undefined if the daemon is too old to hold one. */
export async function fetchStudyRecord(client: Client): Promise<StudyRecord | null | undefined> {
  const { study } = await client.get<AccountInfo>('account');
  return study && client.get<StudyRecord>('study');
}

/** The same, parsed. */
export async function fetchStudy(client: Client): Promise<RemoteStudy | null | undefined> {
  const record = await fetchStudyRecord(client);
  return record && { ...record, ...parseStudy(record.text, `${STUDY_FILE} on the daemon`) };
}

/** By `nameKey`, in natural order. */
export async function listParticipants(client: Client): Promise<Map<string, ParticipantListing>> {
  const listings = await client.get<ParticipantListing[]>('participants');
  return new Map(listings.map((listing) => [nameKey(listing.name), listing]));
}

/** Those of these names that were removed or erased, by `nameKey`. Undefined if the daemon is too old to say. */
export async function fetchRemovals(
  client: Client,
  names: string[],
): Promise<Map<string, Removal> | undefined> {
  const removals = names.length > 0 ? await ifSupported(client.post<Removal[]>('removals', { names })) : [];
  return removals && new Map(removals.map((removal) => [nameKey(removal.name), removal]));
}

export function fetchParticipant(client: Client, name: string): Promise<ParticipantRecord> {
  return client.get(route`participants/${name}`);
}

/** The daemon refuses unless its copy is still at `baseRevision`, which is null for a new participant. */
export function saveParticipant(
  client: Client,
  name: string,
  text: string,
  baseRevision: string | null,
): Promise<ParticipantRecord> {
  return client.put(route`participants/${name}`, { text, baseRevision });
}

const routeOf = (name: string) => (name === STUDY ? 'study' : route`participants/${name}`);

export function fetchFile(client: Client, name: string) {
  return client.get<{ text: string; revision: string }>(routeOf(name));
}

/** Newest first. */
export function fetchHistory(client: Client, name: string): Promise<RevisionListing[]> {
  return client.get(`${routeOf(name)}/revisions`);
}

/** `revision` may be the start of one. */
export function fetchRevision(client: Client, name: string, revision: string) {
  return client.get<RevisionListing & { text: string }>(`${routeOf(name)}/${route`revisions/${revision}`}`);
}
