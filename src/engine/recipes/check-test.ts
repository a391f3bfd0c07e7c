// Finds where a test contradicts the recipes of the sets that it shows.
import { DEFAULT_PPI } from '../geometry.js';
import { imageSetsOf } from '../image-set.js';
import type { Offset, Size, Test } from '../model/test.js';
import { nameKey } from '../names.js';
import { errorAt, warningAt } from '../problem.js';
import type { AtKey, KeyPath, Place, Problem } from '../problem.js';
import { valueAt } from '../scale.js';
import { shortList } from '../words.js';
import { coversFixation } from './fixation.js';
import { locateRecipeProblems } from './locate-problems.js';
import type { DrawingPlan } from './plan.js';
import { bearing, frequency, increment } from './quantities.js';
import { hexColorOf } from './screen.js';

export interface PlannedRecipe {
  /** The path of the recipe's file. */
  path: string;
  plan: DrawingPlan;
}

export interface Sets {
  planOf: (set: string) => PlannedRecipe | undefined;
  /** The sizes of a set's stimuli, whether or not it has a recipe. */
  sizesOf: (set: string) => readonly Size[];
}

/**
 * Returns an error for each setting of a test that differs from what its sets were drawn for, and warnings if its
 * stimuli hide or move the fixation mark. `place` locates keys that start from the test.
 */
export function checkAgainstRecipes(test: Test, sets: Sets, place: (keys: KeyPath) => Place): Problem[] {
  const planned = imageSetsOf(test).flatMap((name) => sets.planOf(name) ?? []);
  // Sets that agree with each other would all say the same.
  const problems = new Map(
    planned
      .toReversed()
      .flatMap((set) => contradictions(test, set).map((problem) => [problem.hint, problem])),
  );
  return locateRecipeProblems([...problems.values(), ...overlaps(test, sets)], place);
}

/** Values that were typed to four or five figures are the same. */
const differ = (a: number, b: number) => Math.abs(a - b) > 1e-4 * Math.max(Math.abs(a), Math.abs(b));
const short = (value: number) => Number(value.toPrecision(5));

function contradictions(test: Test, { path, plan }: PlannedRecipe): Problem<AtKey>[] {
  const { screen, dependsOn, unit } = plan;
  const { background, distanceCm, ppi = DEFAULT_PPI, scale } = test;
  const problem = (key: string, has: string, drawn: string, remedy: string): Problem<AtKey> =>
    errorAt(
      `recipe-${key}`,
      [key],
      `"${test.name}" ${has}, but ${path} ${drawn}`,
      `${remedy}, or change the recipe.`,
    );
  const grey = hexColorOf(screen.background);
  const sameUnit = scale !== undefined && unitKey(scale.unit) === unitKey(unit);
  const odd = sameUnit
    ? plan.levels.find(({ level, asked }) => differ(valueAt(scale, level), asked))
    : undefined;
  return [
    background !== grey &&
      problem(
        'background',
        `has the background ${background}`,
        `draws on ${grey}`,
        `Write background: "${grey}"`,
      ),
    dependsOn.distance &&
      distanceCm !== undefined &&
      differ(distanceCm, screen.distanceCm) &&
      problem(
        'distance',
        `is seen from ${distanceCm}cm`,
        `draws for ${screen.distanceCm}cm`,
        `Write distance: ${screen.distanceCm}cm`,
      ),
    dependsOn.ppi &&
      differ(ppi, screen.ppi) &&
      problem('ppi', `is for ${ppi} ppi`, `draws for ${screen.ppi}`, `Write ppi: ${screen.ppi}`),
    odd !== undefined &&
      problem(
        'scale',
        `has level ${odd.level} at ${short(valueAt(scale, odd.level))} ${scale?.unit ?? unit}`,
        `draws it at ${short(odd.asked)}`,
        "Give the test the recipe's scale",
      ),
  ].filter((found) => found !== false);
}

/**
 * Returns one spelling for each unit: `nits` is `cd/m²`, `degrees` is `deg`, and `percent` and `% coherence` are `%`.
 */
function unitKey(unit: string): string {
  const key = nameKey(unit.normalize('NFKC')).replace(/[\s^]/g, '');
  if (/%|percent/.test(key)) return '%';
  const named = [increment, bearing, frequency].find(({ unit }) => unit?.spelling.exec(key)?.index === 0);
  return named?.unit?.name.replaceAll(' ', '') ?? key.replace(/^pixels?$/, 'px');
}

const MIDDLE: Offset = { x: 0, y: 0 };

/** Warns of stimuli that hide or move the fixation mark, which is that of the test's own set: it gives the background. */
function overlaps(test: Test, { planOf, sizesOf }: Sets): Problem<AtKey>[] {
  const own = planOf(test.images);
  const mark = own?.plan.mark ?? null;
  const conditions = test.conditions ?? [{ name: '' }];
  const hiding: number[] = [];
  const moving: number[] = [];
  for (const [index, { at = MIDDLE, images = test.images }] of conditions.entries()) {
    const carried = planOf(images)?.plan.mark;
    const centred = at.x === 0 && at.y === 0;
    if (carried?.over && !centred) moving.push(index);
    const redrawn = centred && carried?.over && JSON.stringify(carried) === JSON.stringify(mark);
    if (mark && !redrawn && sizesOf(images).some((size) => coversFixation(size, at, mark)))
      hiding.push(index);
  }
  const problem = (indexes: number[], code: string, what: string, hint: string): Problem<AtKey>[] => {
    const [first] = indexes;
    if (first === undefined) return [];
    const names = shortList(indexes.map((index) => conditions[index]?.name ?? ''));
    const where = test.conditions ? `, in ${indexes.length > 1 ? 'conditions' : 'condition'} ${names}` : '';
    const keys = test.conditions ? ['conditions', first] : ['images'];
    return [warningAt(code, keys, `A stimulus of "${test.name}" ${what}${where}`, hint)];
  };
  return [
    ...problem(
      hiding,
      'covers-fixation',
      `covers part of the fixation ${mark?.shape ?? ''} of ${own?.path ?? ''}`,
      'A stimulus is opaque, so the mark going out gives it away. Use a ring of a size that is clear of every stimulus, or add "over: true" to fixation.',
    ),
    ...problem(
      moving,
      'moves-fixation',
      'carries a fixation mark away from the centre',
      'Remove "over: true" from its recipe, or place it with the recipe\'s x and y.',
    ),
  ];
}
