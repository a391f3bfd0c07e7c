// Finds the recipes that a study's tests may name. The code that plans pictures is loaded only if there are any.
import { recipesNamedBy } from '../engine/model/picture-sources.js';
import { recipeLookup } from '../engine/model/recipe-facts.js';
import type { RecipeFacts, RecipeLookup } from '../engine/model/recipe-facts.js';
import type { Test } from '../engine/model/test.js';
import { findRecipes, setNameOf } from './images/drawing/find-recipes.js';

/** Reads every recipe in a stimuli folder, whether or not it has been drawn, for the tests that name one. */
export async function readRecipes(stimuliDir: string): Promise<RecipeLookup> {
  const paths = await findRecipes(stimuliDir);
  if (paths.length === 0) return recipeLookup([]);
  const { readRecipeFacts } = await import('./images/drawing/load-recipe.js');
  const facts: RecipeFacts[] = [];
  for (const path of paths) {
    const read = await readRecipeFacts(path);
    if (read) facts.push(read);
  }
  return recipeLookup(facts, paths.map(setNameOf));
}

/**
 * Throws a UserError if a test names a recipe that has not been drawn as it now stands. The test would follow the recipe,
 * and its pictures would not.
 */
export async function requireDrawn(test: Test, stimuliDir: string): Promise<void> {
  const named = recipesNamedBy(test);
  if (named.length === 0) return;
  const { checkRecipes, requireReady } = await import('./images/drawing/check-recipes.js');
  const checked = await checkRecipes(stimuliDir);
  for (const { name } of named) requireReady(checked, name, `"${test.name}"`);
}

/** Tells whether a YAML text may have a test that names a recipe. A file that doesn't needs no recipe to be read. */
export function mayNameRecipe(text: string | null | undefined): boolean {
  return /\brecipe["']?\s*:/.test(text ?? '');
}
