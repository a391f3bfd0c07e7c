// Finds a study's recipes and the daemon's, for the commands that parse tests or send image sets.
import type { RecipeFacts } from '../../engine/model/recipe-facts.js';
import { nameKey } from '../../engine/names.js';
import { hasErrors, UserError } from '../../engine/problem.js';
import type { Problem } from '../../engine/problem.js';
import { checkRecipes } from '../../study/images/drawing/check-recipes.js';
import type { CheckedRecipes } from '../../study/images/drawing/check-recipes.js';
import { setNameOf } from '../../study/images/drawing/find-recipes.js';
import type { NamedPath } from '../../study/list-study.js';

/** A recipe's file in a study. */
export interface LocalRecipe extends NamedPath {
  /** Null if the file has errors. */
  facts: RecipeFacts | null;
  problems: Problem[];
  /** Whether the folders beside it were drawn from it as it is now, so that the facts are true of them. */
  isDrawn: boolean;
}

export interface LocalRecipes {
  recipes: LocalRecipe[];
  checked: CheckedRecipes;
}

/** Reads and checks every recipe in a stimuli folder. */
export async function readLocalRecipes(stimuliDir: string): Promise<LocalRecipes> {
  const checked = await checkRecipes(stimuliDir);
  const recipes = checked.paths.map((path) => {
    const name = setNameOf(path);
    const problems = checked.problemsOf(name);
    const isDrawn = !hasErrors(problems) && !problems.some(({ code }) => code === 'not-drawn-here');
    return { name, path, facts: checked.lookup.find(name) ?? null, problems, isDrawn };
  });
  return { recipes, checked };
}

/** Returns the facts of one recipe in a stimuli folder. It throws unless its image sets are drawn, and up to date. */
export async function readDrawnRecipe(stimuliDir: string, name: string): Promise<RecipeFacts> {
  const { recipes } = await readLocalRecipes(stimuliDir);
  const recipe = recipes.find((one) => nameKey(one.name) === nameKey(name));
  if (recipe?.facts && recipe.isDrawn) return recipe.facts;
  const message = `${recipe?.path ?? name} and its pictures are not ready`;
  throw new UserError(message, 'Put that right, and try again.', recipe?.problems);
}
