// What a copy of an offer adds to an account: image sets and recipes under names that are free, and a test that names them.
import { getKey, setKey } from '../../engine/config/edit.js';
import type { Path } from '../../engine/config/edit.js';
import { nameKey } from '../../engine/names.js';
import type { DrawnRecipe } from '../../engine/protocol.js';
import { Refusal } from '../refusal.js';
import type { Account, Share } from '../store/document.js';
import { findImageSet } from './image-sets.js';
import { findRecipe, setsOfRecipe } from './recipes.js';
import { copiesOfOtherRecipes, copyOfNamedRecipe } from './share-recipes.js';

interface CopiedSet {
  name: string;
  hash: string;
  offeredAs: string;
}

/**
 * Returns the image sets and recipes that a copy of an offer adds, and its test under their new names. `newName` is for
 * the test's own recipe or set. It is also the prefix for any other recipe that the test names, and for any other set
 * whose own name is taken.
 */
export function libraryToCopy(
  account: Account,
  share: Share,
  newName: string | undefined,
): { sets: CopiedSet[]; recipes: DrawnRecipe[]; testYaml?: string } {
  const yaml = share.test?.yaml ?? '';
  const users = share.test ? setUsersIn(yaml) : [];
  const copies = new Map<DrawnRecipe, DrawnRecipe>();
  let testYaml = yaml;
  for (const user of users) {
    const offered = findRecipe(share.recipes, textAt(yaml, [...user, 'recipe']) ?? '');
    if (!offered) continue;
    const name = newName && (user.length === 0 ? newName : `${newName}-${offered.facts.name}`);
    const copy = copies.get(offered) ?? copyOfNamedRecipe(account, offered, name);
    copies.set(offered, copy);
    testYaml = setKey(testYaml, [...user, 'recipe'], copy.facts.name);
  }
  const drawn = [...copies].flatMap(([offered, copy]) =>
    setsOfRecipe(copy).map((name, index) => ({
      name,
      hash: copy.hashes[index] ?? '',
      offeredAs: setsOfRecipe(offered)[index] ?? name,
    })),
  );
  const sets = setsToCopy(account, share, newName, drawn);
  const copiedName = (set: string) => findSet(sets, set)?.name ?? set;
  for (const user of users) {
    const given = textAt(yaml, [...user, 'images']);
    if (given !== undefined) testYaml = setKey(testYaml, [...user, 'images'], copiedName(given));
  }
  const unnamed = share.recipes.filter((recipe) => !copies.has(recipe));
  return {
    sets,
    recipes: [...copies.values(), ...copiesOfOtherRecipes(account, unnamed, copiedName)],
    testYaml,
  };
}

/** Returns the text at a path of a test's YAML, or undefined if there is none. */
export function textAt(yaml: string, path: Path): string | undefined {
  const value = getKey(yaml, path);
  return typeof value === 'string' ? value : undefined;
}

/** Returns the path of each mapping in a test that can name a set or a recipe. The test's own comes first. */
function setUsersIn(yaml: string): Path[] {
  const itemsOf = (list: string) => {
    const items = getKey(yaml, [list]);
    return Array.isArray(items) ? items.map((_, index) => [list, index]) : [];
  };
  return [[], ...itemsOf('conditions'), ['reference'], ...itemsOf('extras')];
}

function findSet(sets: readonly CopiedSet[], offeredName: string): CopiedSet | undefined {
  return sets.find(({ offeredAs }) => nameKey(offeredAs) === nameKey(offeredName));
}

/** Returns the offer's image sets under the names that their copies will have. Those that are `drawn` already have theirs. */
function setsToCopy(
  account: Account,
  { images, moreImages }: Share,
  newName: string | undefined,
  drawn: readonly CopiedSet[],
): CopiedSet[] {
  if (!images.hash) return [];
  const isFree = (name: string, hash: string) => (findImageSet(account, name)?.hash ?? hash) === hash;
  return [images, ...moreImages].map(({ name: offeredAs, hash }, index) => {
    const keepsName = newName === undefined || (index > 0 && isFree(offeredAs, hash));
    const name =
      findSet(drawn, offeredAs)?.name ??
      (keepsName ? offeredAs : index === 0 ? newName : `${newName}-${offeredAs}`);
    if (isFree(name, hash)) return { name, hash, offeredAs };
    const message = `You already have a different image set called ${name}`;
    throw new Refusal(409, 'name-taken', message, 'Give the copy another name with --images-as.');
  });
}
