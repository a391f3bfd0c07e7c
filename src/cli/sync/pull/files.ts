// Brings a study's YAML files up to date: the study file, and then the participants'.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseParticipant } from '../../../engine/config/parse.js';
import { parseStudy, STUDY_FILE } from '../../../engine/config/study-file.js';
import { withFallback } from '../../../engine/model/recipe-facts.js';
import { whyNameIsInvalid, nameKey } from '../../../engine/names.js';
import { UserError } from '../../../engine/problem.js';
import { listParticipantFiles } from '../../../study/list-study.js';
import type { NamedPath } from '../../../study/list-study.js';
import { replaceFile } from '../../../study/replace-file.js';
import { readStudyIn } from '../../../study/participant-file.js';
import { readRecipes } from '../../../study/study-recipes.js';
import { readYamlFile } from '../../../study/yaml-file.js';
import type { Client } from '../client/client.js';
import { requireSameStudy } from '../identity.js';
import {
  fetchFile,
  fetchRecipeLookup,
  fetchRevision,
  fetchStudy,
  hasHad,
  inBatches,
  STUDY,
} from '../remote.js';
import { STATE_FOLDER } from '../state.js';
import type { SyncState } from '../state.js';
import { remoteFiles, revisionOf } from '../sync-status.js';
import type { RemoteFiles } from '../sync-status.js';
import { unifiedDiff } from '../views.js';
import { mergeTexts } from './merge.js';

export interface PulledFile extends NamedPath {
  /** The file is left as it was for `ahead` (it has edits to push), `removed` (from the daemon) and `conflict`. */
  action: 'add' | 'update' | 'merge' | 'unchanged' | 'ahead' | 'removed' | 'conflict';
  /**
   * Why the file was left: it is an earlier revision; the daemon has lost the revision last synced; or the two differ
   * and were never synced.
   */
  cause?: 'earlier' | 'lost' | 'never-shared';
  /** For a conflict, the diff from the study's text to the daemon's. */
  diff?: string;
  /** Where the file is kept as it was before `--force` or `--merge`. */
  savedAs?: string;
}

export interface PulledFiles {
  study: PulledFile | null;
  participants: PulledFile[];
}

/** What to do where both sides have changed. With both, `force` settles what can't be merged. */
export interface ConflictOptions {
  merge?: boolean;
  force?: boolean;
}

interface PullContext extends ConflictOptions {
  client: Client;
  dir: string;
  shared: SyncState['files'];
  remote: RemoteFiles;
}

/**
 * Returns a function that pulls the study's YAML files. It throws first, before anything is written, if the folder is
 * of another study than the account's.
 */
export async function preparePull(
  client: Client,
  dir: string,
  state: SyncState,
  conflictOptions: ConflictOptions,
): Promise<() => Promise<PulledFiles>> {
  const heldRecipes = await fetchRecipeLookup(client);
  const recipes = withFallback(await readRecipes(join(dir, 'stimuli')), heldRecipes);
  const own = await readStudyIn(dir, recipes);
  const held = await fetchStudy(client, heldRecipes);
  await requireSameStudy(client, dir, own, held, state, 'pull');
  const folder = join(dir, 'participants');
  const { found } = await listParticipantFiles(folder);
  const remote = await remoteFiles(
    client,
    held,
    found.map(({ name }) => name),
    state,
  );
  const pull: PullContext = { ...conflictOptions, client, dir, shared: state.files, remote };

  return async () => {
    const studyFile = { name: STUDY, path: own?.path ?? join(dir, STUDY_FILE) };
    const isValidStudy = (text: string) => parseStudy(text, STUDY_FILE, recipes).settings !== null;
    const pulled =
      own && held !== undefined
        ? await update(pull, studyFile, isValidStudy)
        : held && (await add(pull, studyFile));
    const study = await readStudyIn(dir, recipes);

    const here = new Set(found.map(({ name }) => nameKey(name)));
    const missing = [...remote.listings].filter(([key]) => !here.has(key)).map(([, { name }]) => name);
    const updated = await inBatches(found, (file) =>
      update(pull, file, (text) => parseParticipant(text, file.path, study, recipes).participant !== null),
    );
    const added = await inBatches(missing, (name) => {
      const fault = whyNameIsInvalid(name);
      if (fault) throw new UserError(`The daemon's participant "${name}" can't name a file: ${fault}`);
      return add(pull, { name, path: join(folder, `${name}.yaml`) });
    });
    return { study: pulled ? { ...pulled, name: STUDY_FILE } : null, participants: [...updated, ...added] };
  };
}

async function add(pull: PullContext, file: NamedPath): Promise<PulledFile> {
  await writePulled(pull, file, await fetchFile(pull.client, file.name));
  return { ...file, action: 'add' };
}

/** Writes a text to the study's file, and records the daemon's revision as the one last synced. */
async function writePulled(
  { shared, remote }: PullContext,
  { name, path }: NamedPath,
  { text, revision }: { text: string; revision: string },
) {
  await replaceFile(path, text);
  shared.set(nameKey(name), { hash: revision, at: remote.versionOf(name)?.at });
}

/** Pulls one file that the study already has. A merge counts only if its result passes `isValid`. */
async function update(
  pull: PullContext,
  file: NamedPath,
  isValid: (text: string) => boolean,
): Promise<PulledFile> {
  const { client, shared, remote, merge, force } = pull;
  const { name, path } = file;
  const text = (await readYamlFile(path)).text ?? '';
  const version = remote.versionOf(name);
  const syncStatus = await remote.syncStatusOf(name, text);
  if (syncStatus === 'ahead' && (await hasHad(client, name, revisionOf(text))))
    return { ...file, action: 'ahead', cause: 'earlier' };
  if (['new', 'ahead', 'restored'].includes(syncStatus)) return { ...file, action: 'ahead' };
  if (!version) return { ...file, action: 'removed' };
  if (syncStatus === 'same') {
    shared.set(nameKey(name), version);
    return { ...file, action: 'unchanged' };
  }
  const theirs = await fetchFile(client, name);
  if (syncStatus === 'behind') {
    await writePulled(pull, file, theirs);
    return { ...file, action: 'update' };
  }
  // Only the revision last synced shows what was changed here. Any other base could take an edit for no change.
  const baseRevision = syncStatus === 'lost' ? undefined : shared.get(nameKey(name))?.hash;
  const base = merge && baseRevision ? (await fetchRevision(client, name, baseRevision)).text : null;
  const together = base === null ? null : mergeTexts(base, text, theirs.text);
  const merged = together !== null && isValid(together) ? together : null;
  if (merged === null && !force) {
    const diff = unifiedDiff(
      { label: path, text },
      { label: `${name.replace('/', '')} on the daemon`, text: theirs.text },
    );
    const cause = syncStatus === 'lost' ? 'lost' : 'never-shared';
    return { ...file, action: 'conflict', diff, ...(!baseRevision && { cause }) };
  }
  const savedAs = await saveCopy(pull.dir, file);
  await writePulled(pull, file, { ...theirs, text: merged ?? theirs.text });
  return { ...file, action: merged === null ? 'update' : 'merge', savedAs };
}

/** Copies a file into the study's state folder before it is replaced, and returns the copy's path. */
async function saveCopy(dir: string, { name, path }: NamedPath): Promise<string> {
  const folder = join(dir, STATE_FOLDER, 'replaced');
  const copy = join(
    folder,
    `${name === STUDY ? 'study' : name}-${new Date().toISOString().replace(/[:.]/g, '')}.yaml`,
  );
  await replaceFile(copy, await readFile(path));
  return copy;
}
