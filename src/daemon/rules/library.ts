// Adds bundles and image sets to an account's library, removes them, and decides who may download them.
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { STUDY_FILE } from '../../engine/config/study-file.js';
import type { BundleIndex } from '../../engine/image-set.js';
import { recipeNamingSet } from '../../engine/model/picture-sources.js';
import { nameKey } from '../../engine/names.js';
import { sortLevels } from '../../engine/order.js';
import type {
  BundleReceipt,
  ImageSetListing,
  ImageSetReceipt,
  RecipeListing,
} from '../../engine/protocol.js';
import { shortList } from '../../engine/words.js';
import { scanOnThread } from '../../study/images/check-set.js';
import { Refusal } from '../refusal.js';
import { isDiskFull } from '../store/damage.js';
import type { DataFolder } from '../store/data-folder.js';
import { accountById } from '../store/document.js';
import type { Account, Document, StoredBundle } from '../store/document.js';
import { scratchPath } from '../store/durable.js';
import { Queue } from '../store/queue.js';
import type { Caller } from './callers.js';
import { applyChanges, checkNames } from './changes.js';
import {
  bundleByHash,
  findBundle,
  findImageSet,
  imageSetListing,
  imageSetNamed,
  unknownBundle,
  usesSet,
} from './image-sets.js';
import { visibleParticipants } from './participants.js';
import { findRecipe, heldRecipes, recipeListing, setsOfRecipe } from './recipes.js';
import { readStudy } from './study.js';

/** A bundle that was sent, but never given a name, is dropped after this long. */
const UNNAMED_MS = 24 * 3600_000;

/** A build uses every core and much memory, so there is one at a time. */
const builds = new Queue();

/** Checks any zip as `psypad validate` would, and adds its bundle to the account's. `label` names it in problems. */
export async function receiveBundle(
  data: DataFolder,
  account: Account,
  zip: AsyncIterable<Buffer>,
  label: string,
): Promise<BundleReceipt> {
  const scratch = scratchPath(data.layout);
  const received = join(scratch, 'received.zip');
  const built = join(scratch, 'built.zip');
  try {
    await mkdir(scratch);
    await writeFile(received, zip);
    const { problems, index } = await builds.run(() => scanOnThread(received, { file: built }, { label }));
    if (!index)
      throw new Refusal(
        422,
        'invalid-image-set',
        `${label} has errors, so it was not stored`,
        undefined,
        problems,
      );
    const facts = factsOf(index);
    const files = await data.bundles.prepare(built, index);
    await data.store.change(async (draft) => {
      if (!isHeld(draft, facts.hash)) data.store.onRollback(() => data.bundles.remove(facts.hash));
      await files.keep();
      addBundleToAccount(draft, accountById(draft, account.id), facts);
    });
    await dropBundles(
      data,
      account,
      ({ names, receivedAt }) => names.length === 0 && Date.parse(receivedAt) < Date.now() - UNNAMED_MS,
    );
    return { ...facts, warnings: problems };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

type BundleFacts = Pick<StoredBundle, 'hash' | 'bytes' | 'files' | 'levels'>;

function factsOf({ hash, bytes, entries }: BundleIndex): BundleFacts {
  const levels = new Set(entries.map(({ path }) => path.slice(0, Math.max(path.indexOf('/'), 0))));
  levels.delete('');
  return { hash, bytes, files: entries.length, levels: sortLevels(levels) };
}

/** Adds a bundle to an account in a draft of the store. If the account has it already, its `receivedAt` is renewed. */
export function addBundleToAccount(
  draft: Document,
  account: Account,
  { hash, bytes, files, levels }: BundleFacts,
): void {
  const receivedAt = new Date().toISOString();
  const held = findBundle(account, hash);
  if (held) held.receivedAt = receivedAt;
  else
    account.bundles.push({
      id: ++draft.serial,
      hash,
      bytes,
      files,
      levels,
      receivedAt,
      names: [],
      fetched: false,
    });
}

/** Receives a zip and makes it the current version of the named image set, unless that would break a test. */
export async function uploadImageSet(
  data: DataFolder,
  account: Account,
  name: string,
  zip: AsyncIterable<Buffer>,
): Promise<ImageSetReceipt> {
  checkNames([{ name }], 'an image set');
  const { hash, warnings } = await receiveBundle(data, account, zip, name);
  return data.store.change(async (draft): Promise<ImageSetReceipt> => {
    const own = accountById(draft, account.id);
    const before = findImageSet(own, name)?.hash;
    await applyChanges(data, draft, own, { images: [{ name, hash }] }, own.name);
    const result = before === undefined ? 'added' : before === hash ? 'unchanged' : 'replaced';
    return { ...imageSetListing(own, imageSetNamed(own, name)), result, warnings };
  });
}

/** Removes an image set that no test uses, and returns its listing. The facts of a recipe that drew it go too. */
export async function removeImageSet(
  data: DataFolder,
  account: Account,
  name: string,
): Promise<ImageSetListing> {
  const removed = await data.store.change(async (draft) => {
    const own = accountById(draft, account.id);
    const listing = imageSetListing(own, imageSetNamed(own, name));
    await removeUnusedSets(data, own, [name]);
    return listing;
  });
  await dropBundlesOfSets(data, account, [name]);
  return removed;
}

/** Removes a recipe's facts and all of its image sets, if no test uses any of them, and returns its listing. */
export async function removeRecipe(data: DataFolder, account: Account, name: string): Promise<RecipeListing> {
  const removed = await data.store.change(async (draft) => {
    const own = accountById(draft, account.id);
    const recipe = findRecipe(heldRecipes(own), name);
    if (!recipe)
      throw new Refusal(404, 'unknown-recipe', `There is no recipe "${name}"`, 'See `psypad images list`.');
    await removeUnusedSets(data, own, setsOfRecipe(recipe));
    return recipeListing(own, recipe);
  });
  await dropBundlesOfSets(data, account, setsOfRecipe(removed));
  return removed;
}

/** Takes image sets and their recipes out of an account in a draft of the store. It throws if a test needs one. */
async function removeUnusedSets(data: DataFolder, account: Account, names: readonly string[]): Promise<void> {
  const sets = names.map((name) => imageSetNamed(account, name));
  const keys = new Set(names.map(nameKey));
  // The study file can't be parsed without the recipes that it names, even if nobody takes those tests.
  const shared = (await readStudy(data, account))?.validTests ?? [];
  for (const set of sets) {
    const { usedBy } = imageSetListing(account, set);
    if (usedBy.length > 0) {
      const hint = 'Remove the tests that use it first, with `psypad test remove`.';
      const message = `The image set ${set.name} is used by ${shortList(usedBy)}`;
      throw new Refusal(409, 'image-set-in-use', message, hint);
    }
    for (const { test } of shared) {
      const recipe = recipeNamingSet(test, set.name);
      if (recipe === undefined) continue;
      const message = `The image set ${set.name} is drawn by the recipe ${recipe}, which the shared test "${test.name}" names`;
      throw new Refusal(409, 'image-set-in-use', message, `Take that test out of ${STUDY_FILE}, and push.`);
    }
  }
  account.images = account.images.filter((set) => !sets.includes(set));
  account.recipes = account.recipes.filter(
    (recipe) => !setsOfRecipe(recipe).some((set) => keys.has(nameKey(set))),
  );
}

/**
 * Deletes the bundles of image sets that were removed, except those that are on offer, that a log names, or that a
 * device has fetched and may yet send logs of.
 */
async function dropBundlesOfSets(data: DataFolder, account: Account, sets: readonly string[]): Promise<void> {
  const removed = new Set(sets.map(nameKey));
  const logged = new Set<string | null>();
  for (const { bundle, moreBundles = [] } of data.logs.index(account.id).after(0))
    for (const hash of [bundle, ...moreBundles]) logged.add(hash);
  await dropBundles(
    data,
    account,
    ({ hash, names }, own) =>
      names.some((name) => removed.has(name)) &&
      !names.some((name) => findImageSet(own, name)) &&
      !logged.has(hash),
  );
}

/** Deletes the account's unwanted bundles, except those that a device has fetched or that are on offer. */
async function dropBundles(
  data: DataFolder,
  { id }: Account,
  unwanted: (bundle: StoredBundle, account: Account) => boolean,
): Promise<void> {
  const droppable = (document: Document) => {
    const account = accountById(document, id);
    const shared = (hash: string) =>
      document.shares.some(
        (share) => share.from === id && [share.images, ...share.moreImages].some((set) => set.hash === hash),
      );
    return account.bundles.filter(
      (bundle) =>
        !bundle.fetched &&
        !data.bundles.unsavedFetches.has(bundle.id) &&
        !shared(bundle.hash) &&
        unwanted(bundle, account),
    );
  };
  if (droppable(data.store.data).length === 0) return;
  const dropped = await data.store.change((draft) => {
    const account = accountById(draft, id);
    const going = droppable(draft);
    account.bundles = account.bundles.filter((bundle) => !going.includes(bundle));
    return going;
  });
  // The store no longer names the files, and no upload can bring them back meanwhile.
  await data.store.betweenChanges(async (document) => {
    for (const { hash } of dropped) if (!isHeld(document, hash)) await data.bundles.remove(hash);
  });
}

function isHeld({ accounts }: Document, hash: string): boolean {
  return accounts.some((account) => findBundle(account, hash));
}

/**
 * Tells whether the caller may see an image set. A device confined to one participant sees only those that their tests
 * use.
 */
export function maySeeSet(caller: Caller, name: string): boolean {
  return (
    !caller.device?.participant ||
    visibleParticipants(caller).some((participant) => usesSet(participant, name))
  );
}

/**
 * Returns a bundle that the caller may download, or throws. A device's fetch is recorded on disk before the download
 * starts, if the disk has room.
 */
export async function bundleFor(data: DataFolder, caller: Caller, hash: string): Promise<StoredBundle> {
  const bundle = bundleByHash(caller.account, hash);
  if (!caller.device) return bundle;
  if (!bundle.names.some((name) => maySeeSet(caller, name))) throw unknownBundle();
  if (!bundle.fetched) {
    data.bundles.unsavedFetches.add(bundle.id);
    await saveFetches(data).catch((error: unknown) => {
      if (!isDiskFull(error)) throw error;
    });
    return bundleByHash(accountById(data.store.data, caller.account.id), hash);
  }
  return bundle;
}

/** Writes to the store the fetches of bundles by devices that are so far recorded only in memory. */
export async function saveFetches({ store, bundles: { unsavedFetches } }: DataFolder): Promise<void> {
  const ids = [...unsavedFetches];
  if (ids.length === 0) return;
  await store.change(({ accounts }) => {
    for (const bundle of accounts.flatMap(({ bundles }) => bundles))
      bundle.fetched ||= ids.includes(bundle.id);
  });
  for (const id of ids) unsavedFetches.delete(id);
}
