import { copyFile, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { nameFault, nameKey } from '../../../engine/names.js';
import { UserError } from '../../../engine/problem.js';
import type { ParticipantListing } from '../../../engine/protocol.js';
import type { Client } from '../../client/client.js';
import { listParticipants as listFiles } from '../../study/list-study.js';
import { readParticipantFile } from '../../study/participant-file.js';
import { difference } from '../difference.js';
import { inBatches } from '../in-batches.js';
import { fetchParticipant, listParticipants } from '../participants/remote.js';
import { replaceFile } from '../replace-file.js';
import { participantStanding } from '../standing.js';
import { STATE_FOLDER } from '../state.js';
import type { SyncState } from '../state.js';

export interface PulledParticipant {
  name: string;
  path: string;
  /** The file is left as it was for `ahead` (it has edits to push), `removed` (from the daemon) and `conflict`. */
  action: 'add' | 'update' | 'unchanged' | 'ahead' | 'removed' | 'conflict';
  /** For a conflict: from the study's text to the daemon's. */
  diff?: string;
  /** Where the edits that `--force` replaced are kept. */
  savedAs?: string;
}

export async function pullParticipants(
  client: Client,
  study: string,
  { participants: shared }: SyncState,
  force: boolean,
): Promise<PulledParticipant[]> {
  const folder = join(study, 'participants');
  const { found } = await listFiles(folder);
  const listings = await listParticipants(client);

  const take = async (name: string, path: string) => {
    const { text, revision } = await fetchParticipant(client, name);
    await replaceFile(path, text);
    shared.set(nameKey(name), revision);
  };
  const add = async ({ name }: ParticipantListing): Promise<PulledParticipant> => {
    const fault = nameFault(name);
    if (fault) throw new UserError(`The daemon's participant "${name}" can't name a file: ${fault}`);
    const path = join(folder, `${name}.yaml`);
    await take(name, path);
    return { name, path, action: 'add' };
  };
  const update = async ({ name, path }: { name: string; path: string }): Promise<PulledParticipant> => {
    const file = await readParticipantFile(path);
    const remote = listings.get(nameKey(name))?.revision;
    const standing = await participantStanding(client, file, remote, shared.get(nameKey(name)));
    if (remote === undefined) return { name, path, action: standing === 'new' ? 'ahead' : 'removed' };
    if (standing === 'ahead') return { name, path, action: 'ahead' };
    if (standing === 'same') {
      shared.set(nameKey(name), remote);
      return { name, path, action: 'unchanged' };
    }
    if (standing === 'conflict' && !force) {
      const theirs = { label: `${name} on the daemon`, text: (await fetchParticipant(client, name)).text };
      return { name, path, action: 'conflict', diff: difference({ label: path, text: file.text }, theirs) };
    }
    const savedAs = standing === 'conflict' ? await setAside(study, name, path) : undefined;
    await take(name, path);
    return { name, path, action: 'update', savedAs };
  };

  const here = new Set(found.map(({ name }) => nameKey(name)));
  const missing = [...listings].flatMap(([key, listing]) => (here.has(key) ? [] : [listing]));
  return [...(await inBatches(found, update)), ...(await inBatches(missing, add))];
}

async function setAside(study: string, name: string, path: string): Promise<string> {
  const folder = join(study, STATE_FOLDER, 'replaced');
  const copy = join(folder, `${name}-${new Date().toISOString().replace(/[:.]/g, '')}.yaml`);
  await mkdir(folder, { recursive: true });
  await copyFile(path, copy);
  return copy;
}
