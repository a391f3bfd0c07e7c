// What a procedure needs in order to check its levels against those of the recipe that its test names.
import type { RecipeFacts } from '../model/recipe-facts.js';
import { errorAt } from '../problem.js';
import type { AtKey, KeyPath, Problem } from '../problem.js';
import { shortList } from '../words.js';

export type DrawnLevels = Pick<RecipeFacts, 'name' | 'levels'>;

export interface LevelRange {
  min: number;
  max: number;
}

/** Returns the range that holds these levels, without those that are unknown or have a name. It is null if none is left. */
export function rangeAround(levels: readonly (number | null | undefined)[]): LevelRange | null {
  const numbers = levels.filter((level) => typeof level === 'number');
  return numbers.length > 0 ? { min: Math.min(...numbers), max: Math.max(...numbers) } : null;
}

/** Returns the lowest and the highest level that a recipe draws. */
export function drawnRange({ levels }: DrawnLevels): LevelRange {
  return { min: levels[0] ?? 0, max: levels.at(-1) ?? 0 };
}

/** Returns a recipe's levels in words: "0 to 30" if none is skipped, and otherwise a list. */
export function describeDrawnLevels(recipe: DrawnLevels): string {
  const { min, max } = drawnRange(recipe);
  const isRun = max - min + 1 === recipe.levels.length;
  return isRun && min < max ? `${min} to ${max}` : shortList(recipe.levels.map(String));
}

/** Returns an error for each end of a range that lies outside the recipe's. `keys` lead to the range's mapping. */
export function widerRangeProblems(range: LevelRange, recipe: DrawnLevels, keys: KeyPath): Problem<AtKey>[] {
  const { min, max } = drawnRange(recipe);
  return (['min', 'max'] as const)
    .filter((end) => range[end] < min || range[end] > max)
    .map((end) =>
      errorAt(
        'recipe-levels',
        [...keys, end],
        `is ${range[end]}, but the recipe "${recipe.name}" draws levels ${min} to ${max}`,
        `Remove ${end}, or keep it within those. To go further, widen "levels" in the recipe.`,
      ),
    );
}

/** Returns the first whole number of a range that the recipe doesn't draw, if there is one. */
export function firstSkippedLevel({ min, max }: LevelRange, recipe: DrawnLevels): number | undefined {
  const drawn = new Set(recipe.levels);
  for (let level = min; level <= max; level++) if (!drawn.has(level)) return level;
  return undefined;
}
