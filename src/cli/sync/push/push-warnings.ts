// Finds what a push would do, or leave undone, that its user may not expect, even though every file is valid.
import { join } from 'node:path';
import { setsOfRecipe } from '../../../daemon/rules/recipes.js';
import { originOf } from '../../../engine/config/shared-tests.js';
import type { ValidTest } from '../../../engine/config/shared-tests.js';
import { STUDY_FILE, affectsAllParticipants } from '../../../engine/config/study-file.js';
import { imageSetsOf } from '../../../engine/image-set.js';
import { keysNamingSet, recipeNamingSet } from '../../../engine/model/picture-sources.js';
import { mayTakeTests, nameKey } from '../../../engine/names.js';
import { placeOf } from '../../../engine/problem.js';
import type { Problem } from '../../../engine/problem.js';
import type { ImageSetListing } from '../../../engine/protocol.js';
import { shortList } from '../../../engine/words.js';
import { localTime } from '../../terminal/local-time.js';
import { shellWord } from '../../terminal/shell-word.js';
import { STUDY } from '../remote.js';
import type { SyncState } from '../state.js';
import { asDoOthers, shortHash } from '../views.js';
import type { Revert } from './detect-revert.js';
import { filesOf } from './plan-types.js';
import type { PushPlan, PlannedFile, PlannedImageSet } from './plan-types.js';
import { recipeWarnings } from './recipe-warnings.js';

/**
 * Returns the problems of a push that no single file shows, such as deleted files and changes that go back to an
 * earlier version. Most are warnings, and `force` turns some of the errors into warnings.
 */
export function pushWarnings(plan: PushPlan, state: SyncState, force: boolean): Problem[] {
  return [
    ...studyFileProblems(plan, state),
    ...deletedFileWarnings(plan, state),
    ...deletedSetProblems(plan, state, force),
    ...recipeWarnings(plan, state, force),
    ...plan.sets.flatMap(setRevertWarnings),
    ...filesOf(plan).flatMap(fileRevertWarnings),
  ];
}

function warning(code: string, path: string, message: string, hint: string): Problem {
  return { severity: 'warning', code, path, message, hint };
}

/** Reports a study file that was deleted, a daemon too old to hold one, or an account that may hold another study. */
function studyFileProblems(
  { dir, studyFile, participants, remote }: PushPlan,
  { files }: SyncState,
): Problem[] {
  if (!studyFile) {
    const message = "This file is gone, but the daemon's copy still holds";
    return remote.study && files.has(STUDY)
      ? [warning('file-gone', join(dir, STUDY_FILE), message, 'psypad pull fetches it again.')]
      : [];
  }
  const { path, settings } = studyFile;
  if (remote.study === undefined) {
    const needed = affectsAllParticipants(settings) || studyFile.validTests.length > 0;
    const problem = warning(
      'daemon-outdated',
      path,
      'The daemon is too old to hold a study file',
      'Upgrade psypad where the daemon runs.',
    );
    return [{ ...problem, severity: needed ? 'error' : 'warning' }];
  }
  if (remote.study || files.size > 0) return [];
  // An account that was filled with no study file can't refuse another study.
  const ours = new Set(
    participants.filter(({ action }) => action === 'unchanged').map(({ name }) => nameKey(name)),
  );
  const unknownParticipants = [...remote.listings]
    .filter(([key, { name }]) => !ours.has(key) && mayTakeTests(name))
    .map(([, { name }]) => name);
  if (unknownParticipants.length === 0) return [];
  const message = `The account already has participants who may be another study's: ${shortList(unknownParticipants)}`;
  const hint =
    'If so, give this one an account of its own: psypad account add NAME, then psypad login --account NAME';
  return [warning('account-in-use', path, message, hint)];
}

/** Warns of each participant file that was deleted or renamed here. A push never removes anyone from the daemon. */
function deletedFileWarnings({ participants, remote }: PushPlan, { files }: SyncState): Problem[] {
  const filed = new Set(participants.map(({ name }) => nameKey(name)));
  return [...remote.listings]
    .filter(([key, { name }]) => files.has(key) && !filed.has(key) && mayTakeTests(name))
    .map(([, { name }]) =>
      warning(
        'file-gone',
        `participants/${name}.yaml`,
        `This file is gone, but ${name} is still on the daemon`,
        `To remove them there: psypad participant remove ${shellWord(name)}. Otherwise pull fetches the file again.`,
      ),
    );
}

/**
 * Reports the tests that use an image set which only the daemon has. A study that keeps no sets at all is taken to do
 * so on purpose.
 */
function deletedSetProblems(plan: PushPlan, { images }: SyncState, force: boolean): Problem[] {
  const here = new Set(plan.sets.map(({ name }) => nameKey(name)));
  if (here.size === 0) return [];
  return plan.remote.library
    .filter(({ name }) => !here.has(nameKey(name)))
    .flatMap((set) => {
      const hadIt = images.has(nameKey(set.name));
      const uses = usesOf(set, plan, hadIt && !force ? 'error' : 'warning');
      return hadIt
        ? uses
        : uses
            .slice(0, 1)
            .map((first) => ({ ...first, message: first.message + asDoOthers(uses.length - 1) }));
    });
}

/** Returns a problem for each place that uses this image set of the daemon's, other than by naming its recipe. */
function usesOf(
  { name, usedBy }: ImageSetListing,
  { dir, participants, dependents, study, remote }: PushPlan,
  severity: Problem['severity'],
): Problem[] {
  const names = (set: string | undefined) => nameKey(set ?? '') === nameKey(name);
  const shows = ({ test }: ValidTest) => !recipeNamingSet(test, name) && imageSetsOf(test).some(names);
  const zip = shellWord(join(dir, 'stimuli', `${name}.zip`));
  const hint = `If the set was renamed, give its new name. To have it here: psypad images download ${shellWord(name)} -o ${zip}`;
  const problem = (place: Pick<Problem, 'path'>, who: string): Problem => ({
    severity,
    code: 'set-gone',
    ...place,
    message: `${who} stays on the daemon's image set "${name}", which is not in this study`,
    hint: severity === 'error' ? `${hint}\nTo push as it is, add --force.` : hint,
  });
  const filed = participants.filter(({ action }) => action !== 'removed');
  const here = new Set(filed.map((file) => nameKey(file.name)));
  // Someone who has no file here may follow a changed study file to the new name. If so, they are among the dependents.
  const parsed = [...filed, ...dependents.filter((file) => !here.has(nameKey(file.name)))];
  const byRecipe = remote.recipes?.find((recipe) => setsOfRecipe(recipe).some(names))?.namedBy ?? [];
  const known = new Set([...parsed.map((file) => file.name), ...byRecipe].map(nameKey));
  const others = usedBy.filter((user) => !known.has(nameKey(user)));
  const shared = others.length > 0 ? (study?.validTests.filter(shows) ?? []) : [];
  const inFiles = [...parsed.flatMap(({ validTests }) => validTests.filter(shows)), ...shared]
    .map((valid) => originOf(valid, shows))
    .map(({ test, place }) => problem(place(keysNamingSet(test, name)), `"${test.name}"`));
  const onDaemon = (shared.length > 0 ? [] : others).map((user) =>
    problem({ path: `${user} on the daemon` }, 'A test'),
  );
  return [...new Map([...inFiles, ...onDaemon].map((one) => [placeOf(one), one])).values()];
}

/** Warns of an image set that is an earlier version, or whose latest commit is on another git branch. */
function setRevertWarnings({ path, remote, revert, unmergedCommit }: PlannedImageSet): Problem[] {
  if (!remote || (!revert && !unmergedCommit)) return [];
  const message = unmergedCommit
    ? `This branch lacks the latest commit to this set, ${unmergedCommit}, so the push may undo it`
    : `This goes back to an earlier version, in place of the one uploaded on ${localTime(remote.uploadedAt)}`;
  const hint = `To fetch the version that it replaces: psypad images download ${remote.hash}`;
  return [warning('goes-back', path, message, hint)];
}

/** Warns of a file that undoes earlier work, with the command that brings that work back. */
function fileRevertWarnings({ name, path, remote, revert }: PlannedFile): Problem[] {
  if (!remote || !revert) return [];
  const restore = name === STUDY ? 'study restore' : `participant restore ${shellWord(name)}`;
  const remedy =
    'commit' in revert ? `git merge ${revert.commit}` : `psypad ${restore} ${shortHash(remote.hash)}`;
  return [warning('goes-back', path, revertMessage(revert), `If you didn't mean to: ${remedy}`)];
}

function revertMessage(revert: Revert): string {
  const what =
    'to' in revert
      ? `the earlier revision ${shortHash(revert.to.revision)}, of ${localTime(revert.to.savedAt)}`
      : `an earlier version of ${shortList(revert.keys)}`;
  if ('commit' in revert)
    return `This goes back to ${what}, and undoes commit ${revert.commit}, which this branch lacks`;
  const saves = revert.undone.map(({ savedBy, savedAt }) => `${savedBy} saved on ${localTime(savedAt)}`);
  return `This goes back to ${what}, and undoes what ${shortList([...new Set(saves)])}`;
}
