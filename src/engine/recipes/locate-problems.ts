// Gives the problems that involve a recipe their places in a file.
import type { AtKey, KeyPath, Place, Problem } from '../problem.js';

/**
 * Returns the problems with the place of each one's key. They differ from what `withPlace` gives only in the order of
 * their fields: the released JSON of a recipe's problem has the place before the code.
 */
export function locateRecipeProblems(
  problems: readonly Problem<AtKey>[],
  locate: (keys: KeyPath) => Place,
): Problem[] {
  return problems.map(({ severity, code, keys, message, hint }) => ({
    severity,
    ...locate(keys),
    code,
    message,
    hint,
  }));
}
