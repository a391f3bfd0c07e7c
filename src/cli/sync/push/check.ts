// The daemon checks a push again, but only after its images have arrived. This finds the problems first, and
// places them in the study's own files.
import { join } from 'node:path';
import { catalogue } from '../../../engine/image-set.js';
import type { BundleIndex } from '../../../engine/image-set.js';
import { nameKey } from '../../../engine/names.js';

import type { Problem } from '../../../engine/problem.js';
import { closest } from '../../../engine/words.js';
import { checkRecipes } from '../../../study/images/drawing/check-recipes.js';
import { distinctProblems } from '../../../study/images/drawing/load-recipe.js';
import { studyChecker } from '../../../study/study-checker.js';
import type { SetToCheck } from '../../../study/study-checker.js';
import type { Client } from '../client/client.js';
import { differs } from './plan.js';
import type { PushPlan } from './plan.js';

/** Returns the problems of all that would be sent, and of every participant whom the push would alter. */
export async function checkPlan(client: Client, plan: PushPlan): Promise<Problem[]> {
  const recipes = await checkRecipes(join(plan.dir, 'stimuli'));
  const problemsOf = studyChecker(
    { find: setFinder(client, plan), missing: (name) => missingSet(name, plan) },
    recipes,
  );
  const problems = plan.sets
    .filter((set) => differs(set) || set.hash === null)
    .flatMap((set) => set.problems);
  const study = plan.studyFile && differs(plan.studyFile) ? [plan.studyFile] : [];
  for (const file of [...study, ...plan.touched]) problems.push(...(await problemsOf(file)));
  return distinctProblems([...recipes.problems, ...problems]);
}

/** Returns a function that finds an image set by name, as it will be after the push. Each set is looked up once. */
function setFinder(client: Client, { sets, remote }: PushPlan): (name: string) => Promise<SetToCheck | null> {
  const find = async (key: string): Promise<SetToCheck | null> => {
    const local = sets.find(({ name, action }) => nameKey(name) === key && action !== 'behind');
    if (local && (local.index || local.hash === null))
      return { label: local.path, catalogue: local.index && catalogue(local.index.entries) };
    const held = remote.library.find(({ name }) => nameKey(name) === key);
    if (!held) return null;
    const { entries } = await client.get<BundleIndex>(`bundles/${held.hash}/index`);
    return { label: local?.path ?? `the daemon's ${held.name}`, catalogue: catalogue(entries) };
  };
  const found = new Map<string, Promise<SetToCheck | null>>();
  return (name) => {
    const set = found.get(nameKey(name)) ?? find(nameKey(name));
    found.set(nameKey(name), set);
    return set;
  };
}

function missingSet(name: string, { sets, remote }: PushPlan) {
  const meant = closest(
    name,
    [...sets, ...remote.library].map((set) => set.name),
  );
  return {
    where: 'in the study or on the daemon',
    hint: meant ? `Did you mean "${meant}"?` : `Put the folder ${name} or ${name}.zip in stimuli/.`,
  };
}
