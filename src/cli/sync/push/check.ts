// The daemon checks a push again, but only after its images have arrived. This finds the problems first, and
// places them in the study's own files.
import {
  contradictionFinder,
  factsBeforeChange,
  isStanding,
  recipeChecker,
} from '../../../daemon/rules/contradictions.js';
import type { ParsedFile } from '../../../engine/checks/check-files.js';
import { parseParticipant } from '../../../engine/config/parse.js';
import { RECIPE_HAS_ERRORS } from '../../../engine/config/recipe-keys.js';
import { catalogue } from '../../../engine/image-set.js';
import type { BundleIndex } from '../../../engine/image-set.js';
import { nameKey } from '../../../engine/names.js';
import { hasErrors, problemKey } from '../../../engine/problem.js';
import type { Problem } from '../../../engine/problem.js';
import { closest } from '../../../engine/words.js';
import { distinctProblems } from '../../../study/images/drawing/load-recipe.js';
import type { ParticipantFile } from '../../../study/participant-file.js';
import { studyChecker } from '../../../study/study-checker.js';
import type { SetToCheck } from '../../../study/study-checker.js';
import type { Client } from '../client/client.js';
import { differs } from './action.js';
import type { PushPlan } from './plan-types.js';

/** Returns the problems of all that would be sent, and of every participant whom the push would alter. */
export async function checkPlan(client: Client, plan: PushPlan): Promise<Problem[]> {
  const { sets, studyFile, participants, study, touched, rechecked, local, after, forgotten } = plan;
  const facts = after.facts.filter(({ name }) => !forgotten.includes(name));
  const problemsOf = studyChecker(
    { find: setFinder(client, plan), missing: (name) => missingSet(name, plan) },
    { ...local.checked, facts },
  );
  const sent = new Set<ParsedFile>(participants.filter(differs));
  const problems = sets.filter((set) => differs(set) || set.hash === null).flatMap((set) => set.problems);
  if (studyFile && differs(studyFile)) problems.push(...(await problemsOf(studyFile)));
  for (const file of touched) if (sent.has(file)) problems.push(...(await problemsOf(file)));

  const tolerate = standingContradictions(plan);
  for (const file of touched)
    if (!sent.has(file)) problems.push(...(await tolerate(await problemsOf(file), file)));

  // New facts can also contradict a study file or a participant that is otherwise left as it is.
  const againstRecipes = recipeChecker(facts);
  const unsentProblems: Problem[] = [];
  if (
    study &&
    plan.remote.study?.settings &&
    !(studyFile && differs(studyFile)) &&
    plan.recipes.some(differs)
  ) {
    const errors = study.problems.filter(
      ({ severity, code }) => severity === 'error' && code !== RECIPE_HAS_ERRORS,
    );
    unsentProblems.push(...(await tolerate(await againstRecipes({ ...study, problems: errors }))));
  }
  for (const file of rechecked)
    unsentProblems.push(...(await tolerate(await againstRecipes({ ...file, problems: [] }), file)));
  const given = new Set(problems.map(problemKey));
  return distinctProblems([
    ...local.checked.problems,
    ...problems,
    ...unsentProblems.filter((problem) => !given.has(problemKey(problem))),
  ]);
}

/**
 * Returns a function that takes the problems of a participant's file which is not sent, or else of the study file, and
 * makes a warning of each contradiction that the daemon's copy has already. The daemon lets those stand too.
 */
function standingContradictions({ sets, after, remote }: PushPlan) {
  const known = (remote.recipes ?? []).map(({ facts }) => facts);
  const replaced = sets.filter(differs).map(({ name }) => name);
  const contradictionsOf = contradictionFinder(factsBeforeChange(known, after.facts, replaced));
  return async (problems: Problem[], file?: ParticipantFile): Promise<Problem[]> => {
    if (!hasErrors(problems)) return problems;
    const stored = file ? parseParticipant(file.text, file.path, remote.study, remote.lookup) : remote.study;
    const standing = await contradictionsOf(stored?.validTests ?? []);
    return problems.map((problem) =>
      isStanding(problem, standing) ? { ...problem, severity: 'warning' } : problem,
    );
  };
}

/** Returns a function that finds an image set by name, as it will be after the push. Each set is looked up once. */
function setFinder(client: Client, { sets, remote }: PushPlan): (name: string) => Promise<SetToCheck | null> {
  const find = async (key: string): Promise<SetToCheck | null> => {
    const local = sets.find(({ name, action }) => nameKey(name) === key && action !== 'behind');
    if (local && (local.index || local.hash === null))
      return {
        label: local.path,
        catalogue: local.index && catalogue(local.index.entries),
        ...(local.index && { path: local.path }),
      };
    const held = remote.library.find(({ name }) => nameKey(name) === key);
    if (!held) return null;
    const { entries } = await client.get<BundleIndex>(`bundles/${held.hash}/index`);
    return {
      label: local?.path ?? `the daemon's ${held.name}`,
      catalogue: catalogue(entries),
      path: local?.path,
    };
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
