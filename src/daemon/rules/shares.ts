// An offer is a snapshot: one version of an image set, or the settings of one test with the sets that it shows, and
// the facts of the recipes that drew them.
import { addTest, getKey, setKey, toYaml } from '../../engine/config/edit.js';
import { standaloneTest } from '../../engine/config/used-test.js';
import { imageSetsOf } from '../../engine/image-set.js';
import { DEFAULT_PARTICIPANT, nameKey } from '../../engine/names.js';
import type { Changes, ShareCopy, ShareListing } from '../../engine/protocol.js';
import { Refusal } from '../refusal.js';
import type { DataFolder } from '../store/data-folder.js';
import { accountById } from '../store/document.js';
import type { Account, Document, Share } from '../store/document.js';
import { accountNamed } from './accounts.js';
import { forbidden } from './callers.js';
import { applyChanges } from './changes.js';
import { bundleByHash, imageSetNamed } from './image-sets.js';
import { addBundleToAccount } from './library.js';
import { participantNamed, readParticipant } from './participants.js';
import { libraryToCopy, textAt } from './share-copy.js';
import { recipesToOffer } from './share-recipes.js';
import { readStudy } from './study.js';

export type Offer = ({ images: string } | { participant: string; test: string }) & {
  /** An account's name, or null for all. */
  to: string | null;
  description: string;
};

export interface CopyRequest {
  participant?: string;
  /** Other names for the copies. */
  images?: string;
  test?: string;
}

/** Returns an account's own offers, and those made to it or to everyone. */
export function visibleShares(document: Document, { id }: Account): Share[] {
  return document.shares.filter(({ from, to }) => from === id || to === id || to === null);
}

/** Returns the offer with this id, or throws a 404 `Refusal` if the account can't see one. */
export function shareById(document: Document, account: Account, id: string): Share {
  const share = visibleShares(document, account).find((other) => String(other.id) === id);
  if (share) return share;
  throw new Refusal(404, 'unknown-share', `There is no offer ${id}`, 'See `psypad share list`.');
}

/** Returns an offer as the API lists it, with the accounts' names and the size of each image set. */
export function shareListing(
  document: Document,
  { id, from, to, description, offeredAt, images, moreImages, test }: Share,
): ShareListing {
  const giver = accountById(document, from);
  const withSize = ({ name, hash }: Share['images']) => ({
    name,
    hash,
    bytes: hash ? bundleByHash(giver, hash).bytes : 0,
  });
  return {
    id,
    kind: test ? 'test' : 'images',
    name: (test ?? images).name,
    description,
    from: giver.name,
    to: to === null ? null : accountById(document, to).name,
    images: withSize(images),
    ...(moreImages.length > 0 && { moreImages: moreImages.map(withSize) }),
    offeredAt,
  };
}

/**
 * Stores an offer of an image set or a test, and returns its listing. Offering the same name to the same people again
 * brings the earlier offer up to date.
 */
export function offerShare(data: DataFolder, { id: from }: Account, offer: Offer): Promise<ShareListing> {
  return data.store.change(async (draft) => {
    const account = accountById(draft, from);
    const to = offer.to === null ? null : accountNamed(draft, offer.to).id;
    const { sets, test } =
      'images' in offer ? { sets: [offer.images], test: null } : await testOf(data, account, offer);
    const [images = { name: '', hash: '' }, ...moreImages] = [
      ...new Set(sets.map((set) => imageSetNamed(account, set))),
    ].map(({ name, hash }) => ({ name, hash }));
    const earlier = draft.shares.find(
      (other) =>
        other.from === from &&
        other.to === to &&
        (test ? other.test?.name === test.name : !other.test && other.images.name === images.name),
    );
    const { description } = offer;
    const share = {
      id: earlier?.id ?? ++draft.serial,
      from,
      to,
      description,
      offeredAt: new Date().toISOString(),
      images,
      moreImages,
      recipes: recipesToOffer(account, sets),
      test,
    };
    draft.shares = [...draft.shares.filter((other) => other !== earlier), share];
    return shareListing(draft, share);
  });
}

async function testOf(data: DataFolder, account: Account, wanted: { participant: string; test: string }) {
  const { text, config } = await readParticipant(
    data,
    account,
    participantNamed(account, wanted.participant),
  );
  const index = config.tests.findIndex(({ name }) => nameKey(name) === nameKey(wanted.test));
  const test = config.tests[index];
  if (!test) {
    const hint = `Their tests are: ${config.tests.map(({ name }) => name).join(', ') || 'none'}.`;
    throw new Refusal(404, 'unknown-test', `${wanted.participant} has no test "${wanted.test}"`, hint);
  }
  const whole = standaloneTest(text, index, await readStudy(data, account));
  // Only the test's values are offered, because its comments may be about the participant.
  return { sets: imageSetsOf(test), test: { name: test.name, yaml: toYaml(getKey(whole, []) ?? {}) } };
}

/** Deletes an offer that this account made, and returns its listing. Copies that were made from it stay. */
export function withdrawShare(data: DataFolder, account: Account, id: string): Promise<ShareListing> {
  return data.store.change((draft) => {
    const share = shareById(draft, account, id);
    if (share.from !== account.id) throw forbidden('Only the account that made an offer can withdraw it');
    draft.shares = draft.shares.filter((other) => other !== share);
    return shareListing(draft, share);
  });
}

/**
 * Copies an offer's image sets, and any test, into an account. A copy never replaces anything, and is the account's own
 * from then on.
 */
export function copyShare(
  data: DataFolder,
  { id: taker }: Account,
  id: string,
  request: CopyRequest,
): Promise<ShareCopy> {
  return data.store.change(async (draft) => {
    const account = accountById(draft, taker);
    const share = shareById(draft, account, id);
    if (!share.test && (request.participant ?? request.test) !== undefined) {
      const hint = 'Copy it without --participant or --test-as.';
      throw new Refusal(400, 'bad-request', `Offer ${id} is an image set, with no test to add`, hint);
    }
    const { sets, recipes, testYaml = '' } = libraryToCopy(account, share, request.images);
    for (const { hash } of sets)
      addBundleToAccount(draft, account, bundleByHash(accountById(draft, share.from), hash));
    const changes: Changes = { images: sets, recipes };
    const copy: ShareCopy = { images: sets[0]?.name ?? '', participant: null, test: null };
    if (share.test) {
      const participant = participantNamed(account, request.participant ?? DEFAULT_PARTICIPANT);
      const { text, config } = await readParticipant(data, account, participant);
      const name = request.test ?? share.test.name;
      if (config.tests.some((test) => nameKey(test.name) === nameKey(name))) {
        const message = `${participant.name} already has a test called "${name}"`;
        throw new Refusal(409, 'name-taken', message, 'Give the copy another name with --test-as.');
      }
      const yaml = setKey(testYaml, ['name'], name);
      changes.participants = [
        { name: participant.name, text: addTest(text, yaml), baseRevision: participant.revision },
      ];
      copy.participant = participant.name;
      copy.test = name;
      copy.recipe = textAt(yaml, ['recipe']);
    }
    await applyChanges(data, draft, account, changes, account.name);
    return copy;
  });
}
