// Fetches and saves the study file and the participants' files on the daemon.
import { lookupOf } from '../../daemon/rules/recipes.js';
import { parseStudy, STUDY_FILE } from '../../engine/config/study-file.js';
import type { ParsedStudy } from '../../engine/config/study-file.js';
import type { RecipeLookup } from '../../engine/model/recipe-facts.js';
import { nameKey } from '../../engine/names.js';
import type {
  AccountInfo,
  ParticipantListing,
  ParticipantRecord,
  Removal,
  RevisionListing,
  StudyRecord,
} from '../../engine/protocol.js';
import { route } from './client/client.js';
import type { Client } from './client/client.js';
import { fetchRecipes, ifSupported } from './client/supported.js';

/** Stands for the study file wherever a participant's name could. No participant can have it. */
export const STUDY = `/${STUDY_FILE}`;

/** The path by which problems name the daemon's copy of the study file. */
export const DAEMONS_STUDY = `${STUDY_FILE} on the daemon`;

const AT_ONCE = 8;

/** Maps items to the results of asynchronous work, in order, with only a few requests or files open at a time. */
export async function inBatches<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let from = 0; from < items.length; from += AT_ONCE)
    results.push(...(await Promise.all(items.slice(from, from + AT_ONCE).map(work))));
  return results;
}

export type RemoteStudy = StudyRecord & ParsedStudy;

/** Fetches the study file. It is null if the account has none, and undefined if the daemon is too old to hold one. */
export async function fetchStudyRecord(client: Client): Promise<StudyRecord | null | undefined> {
  const { study } = await client.get<AccountInfo>('account');
  return study && client.get<StudyRecord>('study');
}

/** Fetches the daemon's recipes as the look-up with which its files are parsed. */
export async function fetchRecipeLookup(client: Client): Promise<RecipeLookup> {
  return lookupOf((await fetchRecipes(client)) ?? []);
}

/**
 * Fetches the study file and parses it with the daemon's recipes, which it fetches too unless it is given them. Null
 * and undefined mean the same as for `fetchStudyRecord`.
 */
export async function fetchStudy(
  client: Client,
  recipes?: RecipeLookup,
): Promise<RemoteStudy | null | undefined> {
  const record = await fetchStudyRecord(client);
  return (
    record && {
      ...record,
      ...parseStudy(record.text, DAEMONS_STUDY, recipes ?? (await fetchRecipeLookup(client))),
    }
  );
}

/** Returns the daemon's participants by `nameKey`, in natural order. */
export async function listParticipants(client: Client): Promise<Map<string, ParticipantListing>> {
  const listings = await client.get<ParticipantListing[]>('participants');
  return new Map(listings.map((listing) => [nameKey(listing.name), listing]));
}

/**
 * Returns those of these names that were removed or erased, by `nameKey`, or undefined if the daemon is too old to say.
 */
export async function fetchRemovals(
  client: Client,
  names: string[],
): Promise<Map<string, Removal> | undefined> {
  const removals = names.length > 0 ? await ifSupported(client.post<Removal[]>('removals', { names })) : [];
  return removals && new Map(removals.map((removal) => [nameKey(removal.name), removal]));
}

/** Fetches a participant's current file, both as text and parsed. */
export function fetchParticipant(client: Client, name: string): Promise<ParticipantRecord> {
  return client.get(route`participants/${name}`);
}

/**
 * Saves a participant's file on the daemon. The daemon refuses unless its copy is still at `baseRevision`, which is
 * null for a new participant.
 */
export function saveParticipant(
  client: Client,
  name: string,
  text: string,
  baseRevision: string | null,
): Promise<ParticipantRecord> {
  return client.put(route`participants/${name}`, { text, baseRevision });
}

const routeOf = (name: string) => (name === STUDY ? 'study' : route`participants/${name}`);

/** Fetches the current text and revision of a participant's file, or of the study file if `name` is `STUDY`. */
export function fetchFile(client: Client, name: string) {
  return client.get<{ text: string; revision: string }>(routeOf(name));
}

/** Fetches the list of a file's revisions, newest first. */
export function fetchHistory(client: Client, name: string): Promise<RevisionListing[]> {
  return client.get(`${routeOf(name)}/revisions`);
}

/** Tells whether a revision is in a file's history. */
export async function hasHad(client: Client, name: string, revision: string): Promise<boolean> {
  return (await fetchHistory(client, name)).some((listing) => listing.revision === revision);
}

/** Fetches one revision of a file, with its text. `revision` may be just the start of its hash. */
export function fetchRevision(client: Client, name: string, revision: string) {
  return client.get<RevisionListing & { text: string }>(`${routeOf(name)}/${route`revisions/${revision}`}`);
}
