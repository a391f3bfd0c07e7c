// Whether staircases can ask for a level that their image set lacks.
import type { StaircaseSettings } from '../../model/procedure-settings.js';
import { errorAt } from '../../problem.js';
import type { AtKey, Problem } from '../../problem.js';
import { count } from '../../words.js';
import { describeDrawnLevels, firstSkippedLevel, widerRangeProblems } from '../drawn-levels.js';
import type { DrawnLevels } from '../drawn-levels.js';
import { similarFolder, wholeNumbersHint } from '../level-folders.js';
import type { LevelFolders, LevelOrder, LevelUse } from '../level-folders.js';
import { describeAnswers, reachableStates } from './reachable.js';
import type { AnswerPath } from './reachable.js';

/** Missing levels past this many share one problem. */
const OWN_PROBLEMS = 10;
const MOST_MISSING = 200;
/** A staircase of 1,000 levels and 20 reversals takes under a fifth of this. */
const MOST_ANSWERS_TRIED = 1_000_000;

interface MissingLevel {
  level: string;
  staircase: number;
  start: number;
  route: AnswerPath;
}

/** Returns the levels of a set that staircases can reach, and a problem for each reachable level that it lacks. */
export function checkLevels(
  { staircases }: StaircaseSettings,
  { harder = 'lower', task }: LevelOrder,
  folders: LevelFolders,
): LevelUse {
  const levels = new Set<string>();
  const missing = new Map<string, MissingLevel>();
  let tried = 0;
  const spend = () => ++tried <= MOST_ANSWERS_TRIED && missing.size < MOST_MISSING;
  staircases.forEach((rule, staircase) => {
    const seen = new Set<number>();
    for (const { level: value, route } of reachableStates(rule, harder, spend)) {
      const level = String(value);
      if (folders.levels.has(level)) levels.add(level);
      else if (!missing.has(level)) missing.set(level, { level, staircase, start: rule.start, route });
      if (seen.add(value).size === rule.max - rule.min + 1) break;
    }
  });
  const problems = describeMissingLevels(folders, [...missing.values()], task);
  if (tried > MOST_ANSWERS_TRIED) {
    const message = `has staircases too long to check, past the limit of ${count(MOST_ANSWERS_TRIED, 'state')}`;
    problems.push(
      errorAt('staircase-too-long', ['staircases'], message, 'Use fewer steps, levels or staircases.'),
    );
  }
  return { levels: [...levels], problems };
}

/** Returns an error for each staircase that can reach a level that a recipe doesn't draw. */
export function checkDrawnLevels(
  { staircases }: StaircaseSettings,
  { harder = 'lower', task }: LevelOrder,
  recipe: DrawnLevels,
): Problem<AtKey>[] {
  const drawn = new Set(recipe.levels);
  let tried = 0;
  const spend = () => ++tried <= MOST_ANSWERS_TRIED;
  return staircases.flatMap((rule, index) => {
    const keys = ['staircases', index];
    const wider = widerRangeProblems(rule, recipe, keys);
    if (wider.length > 0 || firstSkippedLevel(rule, recipe) === undefined) return wider;
    for (const { level, route } of reachableStates(rule, harder, spend)) {
      if (drawn.has(level)) continue;
      const how = route
        ? `It gets there from ${rule.start} after the answers: ${describeAnswers(route, task)}.`
        : 'It starts there.';
      const message = `can reach level ${level}, which the recipe "${recipe.name}" skips`;
      const hint = `${how} The recipe draws ${describeDrawnLevels(recipe)}. Change ${route ? 'steps' : 'start'}, or the recipe's levels.`;
      return [errorAt('recipe-levels', keys, message, hint)];
    }
    return [];
  });
}

function describeMissingLevels(
  folders: LevelFolders,
  missing: readonly MissingLevel[],
  task: LevelOrder['task'],
): Problem<AtKey>[] {
  const { label: setLabel } = folders;
  const problems = missing.slice(0, OWN_PROBLEMS).map(({ level, staircase, start, route }) => {
    const how = route
      ? `It gets there from ${start} after the answers: ${describeAnswers(route, task)}.`
      : 'It starts there.';
    const twin = similarFolder(folders, level);
    const remedy = twin
      ? `Rename the folder ${twin} to ${level}: staircases use plain whole numbers.`
      : (wholeNumbersHint(folders) ?? `Add the folder, or change ${route ? 'steps' : 'start'}.`);
    const message = `can reach level ${level}, but ${setLabel} has no folder ${level}`;
    return errorAt('missing-level', ['staircases', staircase], message, `${how} ${remedy}`);
  });
  const rest = missing.slice(OWN_PROBLEMS);
  if (rest.length === 0) return problems;
  const howMany = `${missing.length >= MOST_MISSING ? 'at least ' : ''}${count(rest.length, 'more level')}`;
  const lines = rest.map(({ level, start, route }) =>
    route
      ? `  ${level}, from ${start} after: ${describeAnswers(route, task)}`
      : `  ${level}, where it starts`,
  );
  const hint = ['Add the folders, or change min, max and steps.', ...lines].join('\n');
  return [
    ...problems,
    errorAt('missing-level', ['staircases'], `can reach ${howMany} that ${setLabel} lacks`, hint),
  ];
}
