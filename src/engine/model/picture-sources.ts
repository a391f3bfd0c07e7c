// A test's reference and extras, each with the keys at which it is written, and the recipes that a test names.
import { imageSetsOf } from '../image-set.js';
import { nameKey } from '../names.js';
import type { PictureSource, Test } from './test.js';

export interface WrittenSource<Source = PictureSource> {
  source: Source;
  keys: ['reference'] | ['extras', number];
  /** How a message names it: "its reference" or "extra 2". */
  name: string;
}

/** Returns a test's reference, if it has one, and then its extras. It takes a parsed test, or a test's keys. */
export function sourcesOf<Source>(test: {
  reference?: Source;
  extras?: readonly NoInfer<Source>[];
}): WrittenSource<Source>[] {
  const { reference, extras = [] } = test;
  const written = extras.map((source, index): WrittenSource<Source> => ({
    source,
    keys: ['extras', index],
    name: `extra ${index + 1}`,
  }));
  return reference
    ? [{ source: reference, keys: ['reference'], name: 'its reference' }, ...written]
    : written;
}

/** Returns the name of each recipe that a test names, its own first, with the keys at which it first does so. */
export function recipesNamedBy(test: Test): { name: string; keys: (string | number)[] }[] {
  const named = [{ source: test, keys: [] }, ...sourcesOf(test)].flatMap(({ source: { recipe }, keys }) =>
    recipe ? [{ name: recipe.name, keys: [...keys, 'recipe'] }] : [],
  );
  return named.filter(({ name }, index) => named.findIndex((other) => other.name === name) === index);
}

function setsOfSource(source: PictureSource): string[] {
  return imageSetsOf({ images: '', reference: source });
}

/** Returns the keys at which a test first names an image set. */
export function keysNamingSet(test: Test, set: string): (string | number)[] {
  const isIt = (name = '') => nameKey(name) === nameKey(set);
  if (isIt(test.images)) return ['images'];
  const condition = test.conditions?.findIndex(({ images }) => isIt(images)) ?? -1;
  if (condition >= 0) return ['conditions', condition, 'images'];
  const naming = sourcesOf(test).find(({ source }) => setsOfSource(source).some((name) => isIt(name)));
  return naming ? [...naming.keys, naming.source.recipe ? 'recipe' : 'images'] : [];
}

/** Returns the name of the recipe through which a test shows an image set, or undefined if it names no such recipe. */
export function recipeNamingSet(test: Test, set: string): string | undefined {
  const { images, conditions } = test;
  const users = [
    { recipe: test.recipe, sets: imageSetsOf({ images, conditions }) },
    ...sourcesOf(test).map(({ source }) => ({ recipe: source.recipe, sets: setsOfSource(source) })),
  ];
  return users.find(({ recipe, sets }) => recipe && sets.some((name) => nameKey(name) === nameKey(set)))
    ?.recipe?.name;
}
