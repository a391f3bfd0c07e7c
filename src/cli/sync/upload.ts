// The rules of `psypad upload`, which replaces the daemon's image sets whatever their state.
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { setsOfRecipe } from '../../daemon/rules/recipes.js';
import { recipeOfSet } from '../../engine/model/recipe-facts.js';
import type { RecipeFacts } from '../../engine/model/recipe-facts.js';
import { nameKey } from '../../engine/names.js';
import { UserError } from '../../engine/problem.js';
import type { Changes, ChangesReceipt, ImageSetListing, ImageSetReceipt } from '../../engine/protocol.js';
import { MARKER_FILE, setNameOf } from '../../study/images/drawing/find-recipes.js';
import type { NamedPath } from '../../study/list-study.js';
import type { Client } from './client/client.js';
import { fetchRecipes } from './client/supported.js';
import { deliverSet, readSet } from './image-sets.js';
import { readDrawnRecipe, readLocalRecipes } from './recipes.js';
import { withTempFolder } from './temp-folder.js';

export interface UploadedSet extends ImageSetReceipt {
  bytesSent: number;
}

/**
 * Uploads one image set. If it is all that a recipe beside it draws, the recipe's facts go with it. `lostRecipe` names a
 * recipe whose facts the daemon held for the set, and which are not true of the new version.
 */
export async function uploadSet(
  client: Client,
  named: NamedPath,
): Promise<{ set: UploadedSet; lostRecipe: string | null }> {
  const facts = await factsOfWholeSet(named);
  const held = ((await fetchRecipes(client)) ?? []).map((recipe) => recipe.facts);
  const [set] = (await send(client, [named], facts)) as [UploadedSet];
  const lost = !facts && set.result === 'replaced' ? recipeOfSet(held, set.name) : undefined;
  return { set, lostRecipe: lost?.name ?? null };
}

/** Uploads every image set of a recipe, and its facts, in one change. It throws unless the recipe is drawn. */
export async function uploadRecipe(
  client: Client,
  path: string,
): Promise<{ recipe: string; images: UploadedSet[] }> {
  const facts = await readDrawnRecipe(dirname(path), setNameOf(path));
  if (!(await fetchRecipes(client)))
    throw new UserError(
      'The daemon is too old to hold recipes',
      'Upgrade psypad where the daemon runs, or upload each of the folders that the recipe draws.',
    );
  const sets = setsOfRecipe({ facts }).map((name) => ({ name, path: join(dirname(path), name) }));
  return { recipe: facts.name, images: await send(client, sets, facts) };
}

/** Returns the facts of the recipe that drew this folder and no other, or null if there is none or it is renamed. */
async function factsOfWholeSet({ name, path }: NamedPath): Promise<RecipeFacts | null> {
  const isRenamed = nameKey(name) !== nameKey(basename(resolve(path)));
  if (isRenamed || !existsSync(join(path, MARKER_FILE))) return null;
  const { recipes } = await readLocalRecipes(join(path, '..'));
  const drawn = recipes.filter(({ isDrawn }) => isDrawn).flatMap(({ facts }) => facts ?? []);
  const facts = recipeOfSet(drawn, name);
  return facts?.sets.length === 1 ? facts : null;
}

async function send(client: Client, sets: NamedPath[], facts: RecipeFacts | null): Promise<UploadedSet[]> {
  const library = await client.get<ImageSetListing[]>('images');
  const delivered = [];
  for (const named of sets) {
    const before = library.find(({ name }) => nameKey(name) === nameKey(named.name));
    const sent = await withTempFolder(async (scratch) => {
      const set = await readSet(named, before ? null : scratch);
      return { ...(await deliverSet(client, set, library, scratch)), warnings: set.problems };
    });
    const result = !before ? 'added' : before.hash === sent.hash ? 'unchanged' : 'replaced';
    delivered.push({ name: named.name, result, ...sent } as const);
  }
  const changes: Changes = {
    images: delivered.map(({ name, hash }) => ({ name, hash })),
    recipes: facts ? [{ facts, hashes: delivered.map(({ hash }) => hash) }] : [],
  };
  const { images } = await client.post<ChangesReceipt>('changes', changes);
  return delivered.map(({ result, bytesSent, warnings }, index) => ({
    ...(images[index] as ImageSetListing),
    result,
    bytesSent,
    warnings,
  }));
}
