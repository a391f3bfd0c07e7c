// Completes a reference or an extra that names a recipe: it gains the recipe's sets, and may not contradict it.
import type * as z from 'zod';
import { shortHash } from '../formats/settings-hash.js';
import { DEFAULT_PPI } from '../geometry.js';
import { refuser } from '../keys/values.js';
import type { Refuse } from '../keys/values.js';
import { SAME_LEVEL } from '../model/companions.js';
import { displayConflicts } from '../model/display-conflicts.js';
import { movieConflicts } from '../model/movie-conflicts.js';
import { sourcesOf } from '../model/picture-sources.js';
import type { RecipeFacts, RecipeLookup } from '../model/recipe-facts.js';
import type { Extra, PictureSource, Test } from '../model/test.js';
import { nameKey } from '../names.js';
import { describeDrawnLevels } from '../procedures/drawn-levels.js';
import { shortList } from '../words.js';
import { lookUpRecipe } from './recipe-keys.js';
import type { TrialKeys } from './trial-keys.js';

type RefuseAt = (key: string) => Refuse;

/** Returns the test with the sets, level and design of each recipe that its reference and extras name. */
export function withSourceRecipes(
  test: Test,
  typed: TrialKeys,
  recipes: RecipeLookup | undefined,
  context: z.RefinementCtx,
): Test {
  const typedSources = sourcesOf(typed);
  const sources = sourcesOf(test).map(({ source, keys }, index) => {
    const name = typedSources[index]?.source.recipe;
    if (name === undefined) return source;
    const refuse: RefuseAt = (key) => refuser(context, ...keys, key);
    if (source.images)
      return refuse('images')('images-and-recipe', 'is given beside recipe', 'Remove one of them.');
    const found = lookUpRecipe(name, recipes);
    if ('code' in found) return refuse('recipe')(found.code, found.message, found.hint);
    refuseContradictions(test, source, found, refuse);
    return { ...source, ...picturesOf(test, source, found, refuse) };
  });
  const extras = sources.slice(test.reference ? 1 : 0) as Extra[];
  return { ...test, ...(test.reference && { reference: sources[0] }), ...(test.extras && { extras }) };
}

function picturesOf(test: Test, source: PictureSource, recipe: RecipeFacts, refuse: RefuseAt): PictureSource {
  const { name, design, parameter, sets } = recipe;
  const hasConditions = sets.some(({ condition }) => condition);
  return {
    images: sets[0]?.images,
    level: levelOf(source, recipe, refuse),
    // The design leaves out the scale, which says what the level means.
    recipe: { name, design: shortHash(JSON.stringify([design, parameter?.scale])) },
    ...(hasConditions && { conditionSets: conditionSetsOf(test, recipe, refuse) }),
  };
}

function levelOf({ level }: PictureSource, recipe: RecipeFacts, refuse: RefuseAt): string {
  const drawn = recipe.levels.map(String);
  if (level === SAME_LEVEL || (level !== undefined && drawn.includes(level))) return level;
  if (level === undefined && drawn.length === 1) return drawn.join();
  const hint = `Its levels are ${describeDrawnLevels(recipe)}. Give one of those as level, and not its value on the scale, or write "level: same".`;
  return level === undefined
    ? refuse('recipe')('no-level', `names "${recipe.name}", which has several levels`, hint)
    : refuse('level')('recipe-levels', `is ${level}, which the recipe "${recipe.name}" doesn't draw`, hint);
}

/**
 * Returns each of a recipe's sets, with the test's conditions of the same name. A condition that joins a place with a
 * condition of the test's recipe goes by its whole name, or else by either part.
 */
function conditionSetsOf(
  { conditions }: Test,
  recipe: RecipeFacts,
  refuse: RefuseAt,
): PictureSource['conditionSets'] {
  const names = recipe.sets.map(({ condition }) => condition?.name ?? '');
  const longestFirst = names.toSorted((a, b) => b.length - a.length);
  const matches = (conditions ?? [{ name: '' }]).map(({ name }) => {
    const whole = nameKey(name);
    const isPart = (part: string) => whole.endsWith(`, ${part}`) || whole.startsWith(`${part}, `);
    return longestFirst.find((one) => nameKey(one) === whole || isPart(nameKey(one)));
  });
  if (matches.includes(undefined)) {
    const unmatched = conditions?.[matches.indexOf(undefined)];
    const lack = unmatched
      ? `has no condition "${unmatched.name}"`
      : 'has conditions, though the test has none';
    const hint = `Its conditions are ${shortList(names)}. Give it the same names as the test's, or no conditions.`;
    refuse('recipe')('recipe-conditions', `names "${recipe.name}", which ${lack}`, hint);
  }
  return recipe.sets.map(({ images }, set) => ({
    images,
    conditions: [...matches.keys()].filter((index) => matches[index] === names[set]),
  }));
}

function refuseContradictions(
  test: Test,
  source: Partial<Extra>,
  recipe: RecipeFacts,
  refuse: RefuseAt,
): void {
  const { background, distanceCm, ppi = DEFAULT_PPI, timing } = test;
  const conflicts = displayConflicts(test, recipe);
  const contradict = (code: string, says: string, hint: string) =>
    refuse('recipe')(code, `names "${recipe.name}", which ${says}`, hint);
  if (conflicts.background) {
    const shows =
      source.at === undefined ? 'Its square would show, and give the answer away.' : 'Its square would show.';
    const hint = `${shows} Give the recipe the same background as the stimuli.`;
    contradict(
      'recipe-background',
      `draws on ${recipe.background}, but the test's background is ${background}`,
      hint,
    );
  }
  const sameDisplay = 'Give both the same display.';
  if (conflicts.distance)
    contradict(
      'recipe-distance',
      `draws for ${recipe.distanceCm}cm, but the test is seen from ${distanceCm}cm`,
      sameDisplay,
    );
  if (conflicts.ppi)
    contradict('recipe-ppi', `draws for ${recipe.ppi} ppi, but the test is for ${ppi}`, sameDisplay);
  const stimulusMs = source.durationMs ?? timing.stimulusMs;
  for (const { kind, keys, has, says, remedy } of movieConflicts(
    { ...test, timing: { ...timing, stimulusMs } },
    recipe,
  )) {
    const isExtrasTime = kind === 'stimulus' && source.at !== undefined;
    const key = isExtrasTime && source.durationMs ? 'its duration' : keys.join('.');
    const hint = isExtrasTime ? 'Give the extra a duration as long as its movie' : remedy;
    contradict('recipe-movie', `${says}, but ${key} ${has}`, `${hint}, or change the recipe.`);
  }
}
