// Completes a test that names a recipe: it gains the recipe's conditions, and may not contradict the recipe.
import type * as z from 'zod';
import { shortHash } from '../formats/settings-hash.js';
import { refuser } from '../keys/values.js';
import { LIMITS } from '../limits.js';
import type { RecipeFacts } from '../model/recipe-facts.js';
import type { Condition, StimulusTest } from '../model/test.js';
import { nameKey } from '../names.js';
import { count } from '../words.js';
import { conditionFactorNames, refuseRecipeFactors } from './condition-factors.js';
import { listedConditions, LONGEST_CONDITION_NAME } from './condition-keys.js';
import type { ListedConditions } from './condition-keys.js';
import { contradictionsOf } from './recipe-contradictions.js';
import { withRecipeKeys } from './recipe-keys.js';
import type { TestKeys } from './test-keys.js';
import { typedPlacesOf } from './trial-keys.js';
import type { TrialKeys } from './trial-keys.js';

/** What the file says, where the parsed test no longer shows it. */
interface TypedKeys extends TrialKeys {
  harder?: string;
  conditions: ListedConditions;
}

/** Returns the test with its recipe's design, and refuses each key that contradicts the recipe. */
export function testWithRecipe(
  test: StimulusTest,
  given: TestKeys,
  recipe: RecipeFacts,
  context: z.RefinementCtx,
): StimulusTest {
  const typed = { ...given, conditions: listedConditions(given.conditions) };
  for (const { keys, code, message, hint = '' } of contradictionsOf(test, typed, recipe))
    refuser(context, ...(keys as (string | number)[]))(code, message, hint);
  const drawnFactors = conditionFactorNames(recipe.sets.flatMap(({ condition }) => condition ?? []));
  refuseRecipeFactors(typed, { name: recipe.name, factors: drawnFactors }, context);
  return {
    ...test,
    buttons: test.alternatives ? test.buttons : withRecipeKeys(test.buttons, recipe),
    recipe: { name: recipe.name, design: designOf(test, typed, recipe) },
  };
}

/** Returns each of the test's own conditions with each of the recipe's. The recipe's change fastest. */
export function crossedConditions(
  test: Pick<StimulusTest, 'images' | 'conditions'>,
  recipe: RecipeFacts,
  context: z.RefinementCtx,
): Condition[] | undefined {
  const drawn = recipe.sets.flatMap(({ images, condition }) => (condition ? { images, ...condition } : []));
  if (drawn.length === 0) return test.conditions;
  const own: Partial<Condition>[] = test.conditions ?? [{}];
  const total = own.length * drawn.length;
  if (total > LIMITS.conditions) {
    const message = `has ${count(own.length, 'condition')}, which with the ${drawn.length} of the recipe "${recipe.name}" make ${count(total, 'condition')}, over the limit of ${LIMITS.conditions}`;
    refuser(context, 'conditions')('list-too-long', message, 'Share them out among several tests.');
    return undefined;
  }
  const names = new Set<string>();
  return own.flatMap((ours, index) => {
    const crossed = drawn.map((theirs): Condition => {
      const factors = { ...ours.factors, ...theirs.factors };
      return {
        name: ours.name === undefined ? theirs.name : `${ours.name}, ${theirs.name}`,
        ...(ours.at && { at: ours.at }),
        ...(ours.degrees && { degrees: ours.degrees }),
        ...(ours.blindSpot && { blindSpot: true }),
        ...(theirs.images !== test.images && { images: theirs.images }),
        ...(Object.keys(factors).length > 0 && { factors }),
        ...(Object.keys(theirs.units).length > 0 && { units: theirs.units }),
      };
    });
    const refuse = refuser(context, 'conditions', index, 'name');
    const long = crossed.find(({ name }) => Array.from(name).length > LONGEST_CONDITION_NAME);
    const repeated = crossed.find(({ name }) => names.has(nameKey(name)));
    if (long) {
      const message = `joins with the recipe's to make "${long.name}", over the limit of ${LONGEST_CONDITION_NAME} characters`;
      refuse('bad-value', message, 'Shorten this name, or those in the recipe.');
    } else if (repeated) {
      const message = `joins with the recipe's to make "${repeated.name}", like that of an earlier condition`;
      refuse('repeated-name', message, 'Give each condition its own.');
    }
    for (const { name } of crossed) names.add(nameKey(name));
    return crossed;
  });
}

/**
 * Returns what stands for the test's pictures and places in `settings`. Places count as they were typed, and not in
 * pixels. The distance counts only if the recipe or a place is not in angles, since it then changes what the eye gets.
 */
function designOf(test: StimulusTest, typed: TypedKeys, recipe: RecipeFacts): string {
  const given = [...typed.conditions.map(({ at = [] }) => at), ...typedPlacesOf(typed)];
  const places = given.map((at) => [at[0], at[1]].map((side) => (side?.amount ? side : null)));
  const offsets = places.flat().filter((side) => side !== null);
  const inAngles = recipe.distanceCm !== null && offsets.every(({ unit }) => unit === 'deg');
  const distanceCm = inAngles ? null : (test.distanceCm ?? null);
  const typedPlaces = places.map((place) => place.map((side) => (side ? `${side.amount}${side.unit}` : '0')));
  return shortHash(JSON.stringify([recipe.design, typedPlaces, distanceCm]));
}
