// A test may have been stored before the daemon knew the recipe of its images, and contradict it. Such a standing
// contradiction blocks no change that leaves it as it is. Any other is refused.
import { fileChecker } from '../../engine/checks/check-files.js';
import { checkAgainstRecipes } from '../../engine/checks/test-recipes.js';
import type { ValidTest } from '../../engine/config/shared-tests.js';
import type { RecipeFacts } from '../../engine/model/recipe-facts.js';
import { nameKey } from '../../engine/names.js';
import type { Problem } from '../../engine/problem.js';

/** Returns a checker of files against these recipes alone. The daemon and `push` must judge by the same one. */
export function recipeChecker(recipes: readonly RecipeFacts[]): ReturnType<typeof fileChecker> {
  const context = { recipes, catalogueOf: () => null };
  return fileChecker((test, place) => Promise.resolve(checkAgainstRecipes(test, context, place)));
}

/** Returns a function that gives the errors by which a file's tests contradict these recipes. */
export function contradictionFinder(
  facts: readonly RecipeFacts[],
): (tests: readonly ValidTest[]) => Promise<Problem[]> {
  // Thousands of participants may have the same test, so one that agrees with the recipes is not checked again.
  const agreeing = new Set<string>();
  const keyOf = ({ test, uses }: ValidTest) =>
    JSON.stringify([uses?.index, { ...test, factors: null, schedule: null }]);
  return async (validTests) => {
    if (facts.length === 0) return [];
    const keys = validTests.map(keyOf);
    if (keys.every((key) => agreeing.has(key))) return [];
    // A checker reports a shared test's problems only once, and here each file must be told all of its own.
    const problems = await recipeChecker(facts)({ problems: [], validTests });
    const errors = problems.filter(({ severity }) => severity === 'error');
    if (errors.length === 0) for (const key of keys) agreeing.add(key);
    return errors;
  };
}

/**
 * Returns the facts of the pixels that were stored before a change. Those are the facts that were `known`, and those
 * that are `arriving` for a set which had none and is not `replaced`.
 */
export function factsBeforeChange(
  known: readonly RecipeFacts[],
  arriving: readonly RecipeFacts[],
  replaced: readonly string[],
): RecipeFacts[] {
  const described = known.flatMap(({ sets }) => sets.map(({ images }) => images));
  const excluded = new Set([...described, ...replaced].map(nameKey));
  return [...known, ...factsOfSets(arriving, (set) => !excluded.has(nameKey(set)))];
}

/** Returns the facts of recipes with only the image sets that pass a test. A recipe that has none of those is left out. */
export function factsOfSets(
  recipes: readonly RecipeFacts[],
  isKept: (set: string) => boolean,
): RecipeFacts[] {
  return recipes
    .map((facts) => ({ ...facts, sets: facts.sets.filter(({ images }) => isKept(images)) }))
    .filter(({ sets }) => sets.length > 0);
}

/** Tells whether a problem is among those that stood before a change. A message names the test and both values. */
export function isStanding({ message }: Problem, standing: readonly Problem[]): boolean {
  return standing.some((other) => other.message === message);
}
