// Works out what a push would do. Making a plan changes nothing, in the study or on the daemon.
import { join } from 'node:path';
import { lookupOf } from '../../../daemon/rules/recipes.js';
import { parseStudy } from '../../../engine/config/study-file.js';
import { recipeLookup, withFallback } from '../../../engine/model/recipe-facts.js';
import { nameKey } from '../../../engine/names.js';
import type { ImageSetListing } from '../../../engine/protocol.js';
import type { NamedPath, StudyContents } from '../../../study/list-study.js';
import { readParticipantFile, readStudyIn } from '../../../study/participant-file.js';
import { stampOf } from '../../../study/stamps/set-stamp.js';
import { withProgress } from '../../terminal/progress.js';
import type { Client } from '../client/client.js';
import { fetchRecipes } from '../client/supported.js';
import { unmergedCommitOfSet } from '../git.js';
import { requireSameStudy } from '../identity.js';
import { readSet } from '../image-sets.js';
import { readLocalRecipes } from '../recipes.js';
import { DAEMONS_STUDY, fetchFile, fetchStudy, inBatches, STUDY } from '../remote.js';
import type { SyncState } from '../state.js';
import { remoteFiles, imageSetSyncStatus } from '../sync-status.js';
import type { RemoteFiles } from '../sync-status.js';
import { unifiedDiff } from '../views.js';
import { actionFor, differs } from './action.js';
import { detectRevert } from './detect-revert.js';
import { planRecipes, recipesAfterPush } from './plan-recipes.js';
import type { ComparedStudy, PlannedFile, PlannedImageSet, PushPlan } from './plan-types.js';
import { recipesToForget } from './recipe-warnings.js';
import { findTouched } from './touched.js';

interface PushPlanOptions {
  force: boolean;
  scratch: string | null;
}

/** Compares a study's folder with the daemon, and returns what a push would do with each file, image set and recipe. */
export async function planPush(
  client: Client,
  folder: StudyContents,
  state: SyncState,
  options: PushPlanOptions,
): Promise<PushPlan> {
  const { dir } = folder;
  const local = await readLocalRecipes(join(dir, 'stimuli'));
  const heldRecipes = await fetchRecipes(client);
  const heldLookup = lookupOf(heldRecipes ?? []);
  const held = await fetchStudy(client, heldLookup);
  const anyRecipes = withFallback(recipeLookup(local.checked.facts), heldLookup);
  await requireSameStudy(client, dir, await readStudyIn(dir, anyRecipes), held, state, 'push');

  const library = await client.get<ImageSetListing[]>('images');
  const setsAlone: PlannedImageSet[] = [];
  for (const named of folder.imageSets) setsAlone.push(await planSet(named, library, state, options));
  const { sets, recipes } = heldRecipes
    ? await planRecipes(local.recipes, setsAlone, heldRecipes, state, options.force)
    : { sets: setsAlone, recipes: [] };
  const after = recipesAfterPush(local.recipes, recipes, sets, heldRecipes ?? []);

  const names = folder.participants.map(({ name }) => name);
  const files = await remoteFiles(client, held, names, state);
  const own = await readStudyIn(dir, after.lookup);
  const studyFile = own && (await planFile(client, files, { ...own, name: STUDY }, options));
  const heldStudy = held ? parseStudy(held.text, DAEMONS_STUDY, after.lookup) : null;
  const study = studyFile && studyFile.action !== 'behind' ? studyFile : heldStudy;
  const participants = await withProgress('Comparing participants', (onProgress) => {
    let done = 0;
    return inBatches(folder.participants, async ({ path }) => {
      onProgress({ done: done++, total: names.length });
      return planFile(client, files, await readParticipantFile(path, study, after.lookup), options);
    });
  });
  const remote = { library, recipes: heldRecipes, lookup: heldLookup, listings: files.listings, study: held };
  const compared: ComparedStudy = {
    dir,
    sets,
    local,
    recipes,
    after,
    studyFile,
    participants,
    study,
    remote,
  };
  const plan = { ...compared, ...(await findTouched(client, compared, heldStudy)) };
  return { ...plan, forgotten: recipesToForget(plan, state) };
}

async function planSet(
  named: NamedPath,
  library: readonly ImageSetListing[],
  state: SyncState,
  { force, scratch }: PushPlanOptions,
): Promise<PlannedImageSet> {
  const key = nameKey(named.name);
  const remote = library.find(({ name }) => nameKey(name) === key);
  const stamp = await stampOf(named.path);
  const known = state.stamps.get(key);
  const unread = remote && known?.stamp === stamp && known.hash === remote.hash;
  // A set that the daemon lacks is sure to be sent, so one pass both checks and packs it.
  const set = unread
    ? { ...named, problems: [], index: null, bundle: null }
    : await readSet(named, remote ? null : scratch);
  const hash = unread ? known.hash : (set.index?.hash ?? null);
  const syncStatus = await imageSetSyncStatus(hash ?? '', remote, state);
  const revert = syncStatus === 'ahead' && (remote?.earlier ?? []).includes(hash ?? '');
  return {
    ...set,
    hash,
    stamp,
    remote,
    syncStatus,
    revert,
    unmergedCommit: syncStatus === 'ahead' && !revert ? await unmergedCommitOfSet(named.path) : null,
    action: actionFor(syncStatus, remote !== undefined, force),
  };
}

async function planFile<File extends NamedPath & { text: string }>(
  client: Client,
  files: RemoteFiles,
  file: File,
  { force }: PushPlanOptions,
): Promise<File & PlannedFile> {
  const { name, path, text } = file;
  const remote = files.versionOf(name);
  const syncStatus = await files.syncStatusOf(name, text);
  const action = actionFor(syncStatus, remote !== undefined, force);
  const theirs = remote && differs({ action }) ? (await fetchFile(client, name)).text : null;
  const label = `${name.replace('/', '')} on the daemon`;
  const diff = theirs === null ? '' : unifiedDiff({ label, text: theirs }, { label: path, text });
  const revert = syncStatus === 'ahead' && theirs !== null ? await detectRevert(client, file, theirs) : null;
  return { ...file, action, syncStatus, remote, diff, revert };
}
