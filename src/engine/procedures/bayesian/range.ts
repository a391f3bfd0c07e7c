// What follows from a procedure being able to show every whole level from `min` to `max`, as each Bayesian one can.
import { errorAt } from '../../problem.js';
import { count, shortList } from '../../words.js';
import { describeDrawnLevels, firstSkippedLevel, widerRangeProblems } from '../drawn-levels.js';
import type { LevelRange } from '../drawn-levels.js';
import { similarFolder, wholeNumbersHint } from '../level-folders.js';
import type { ProcedureBasics } from '../procedure.js';

type RangeParts = Pick<
  ProcedureBasics<LevelRange>,
  'adaptive' | 'needsFit' | 'aims' | 'range' | 'checkLevels' | 'rangesIn' | 'checkDrawnLevels'
>;

/** Returns the parts of a procedure that depend only on its range. `key` is its key in a test. */
export function wholeRangeParts(key: string): RangeParts {
  return {
    adaptive: true,
    needsFit: false,
    aims: () => [],
    range: ({ min, max }) => ({ min, max }),

    checkLevels({ min, max }, _test, folders) {
      const all = Array.from({ length: max - min + 1 }, (_, index) => String(min + index));
      const levels = all.filter((level) => folders.levels.has(level));
      const missing = all.filter((level) => !folders.levels.has(level));
      if (missing[0] === undefined) return { levels, problems: [] };
      const twin = similarFolder(folders, missing[0]);
      const message = `can reach every level from ${min} to ${max}, but ${folders.label} lacks ${count(missing.length, 'level')}: ${shortList(missing)}`;
      const hint = twin
        ? `Rename the folder ${twin} to ${missing[0]}: levels are plain whole numbers.`
        : (wholeNumbersHint(folders) ?? 'Add the folders, or change min and max.');
      return { levels, problems: [errorAt('missing-level', [key], message, hint)] };
    },

    rangesIn: (typed) => (key in typed ? [[key]] : []),

    checkDrawnLevels(settings, _test, recipe) {
      const wider = widerRangeProblems(settings, recipe, [key]);
      const skipped = firstSkippedLevel(settings, recipe);
      if (wider.length > 0 || skipped === undefined) return wider;
      const message = `can show every level from ${settings.min} to ${settings.max}, but the recipe "${recipe.name}" skips level ${skipped}`;
      const hint = `It draws ${describeDrawnLevels(recipe)}. Give it levels that are 1 apart, with a scale for their values, or use mocs.`;
      return [errorAt('recipe-levels', [key], message, hint)];
    },
  };
}

/** Tells whether a level, as a log gives it, is a whole number in the range. */
export function isInRange(level: string, { min, max }: LevelRange): boolean {
  return /^-?\d+$/.test(level) && Number(level) >= min && Number(level) <= max;
}
