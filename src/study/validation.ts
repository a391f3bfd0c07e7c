// Checks whatever a user points at: an image set, a recipe, a participant or study file, or a folder of them.
import { basename, dirname, join, relative, resolve } from 'node:path';
import { catalogue } from '../engine/image-set.js';
import { recipeOfSet } from '../engine/model/recipe-facts.js';
import type { RecipeLookup } from '../engine/model/recipe-facts.js';
import { nameKey, whyParticipantNameIsInvalid } from '../engine/names.js';
import { hasErrors, problemKey, UserError } from '../engine/problem.js';
import type { Problem } from '../engine/problem.js';
import { checkImageSet } from './images/check-set.js';
import { checkRecipes } from './images/drawing/check-recipes.js';
import { isRecipe, setNameOf } from './images/drawing/find-recipes.js';
import {
  badNameProblem,
  findStudyFile,
  isFolder,
  isStudy,
  listImageSets,
  listParticipantFiles,
  missingSetHint,
  PARTICIPANT_FILE,
  stimuliFolderOf,
  studyFileBeside,
} from './list-study.js';
import { oncePerPath } from './once-per-path.js';
import { readParticipantFile, readStudyFile } from './participant-file.js';
import type { StudyFile } from './participant-file.js';
import { withoutProgress } from './progress.js';
import type { WithProgress } from './progress.js';
import { describeReadError } from './read-error.js';
import { studyChecker } from './study-checker.js';
import type { SetToCheck, StudyChecker } from './study-checker.js';

export interface ValidationResult {
  problems: Problem[];
  checked: { participants: number; tests: number; imageSets: number; files: number };
}

/**
 * Checks studies, participant files, recipes and image sets, and returns every problem with a count of what was
 * checked. `stimuliDir` takes the place of each study's own stimuli folder.
 */
export async function validate(
  paths: readonly string[],
  stimuliDir?: string,
  withProgress = withoutProgress,
): Promise<ValidationResult> {
  const validation = new Validation(stimuliDir, withProgress);
  for (const path of paths) await validation.checkPath(path);
  return { problems: validation.problems, checked: validation.checked };
}

/** Returns the nearest study at or above the working folder. It throws a UserError if there is none. */
export async function enclosingStudy(): Promise<string> {
  for (let dir = resolve(); ; dir = dirname(dir)) {
    if (await isStudy(dir)) return relative('.', dir) || '.';
    if (dirname(dir) === dir)
      throw new UserError(
        'This folder is not in a study',
        'Name what to check, as in "psypad validate study".',
      );
  }
}

/** Holds one run of `validate`, in which each file is checked once, however many tests or arguments lead to it. */
class Validation {
  readonly problems: Problem[] = [];
  readonly checked = { participants: 0, tests: 0, imageSets: 0, files: 0 };
  private readonly reported = new Set<string>();

  constructor(
    private readonly stimuliDir: string | undefined,
    private readonly withProgress: WithProgress,
  ) {}

  /** Works out what kind of thing a path is, and checks it as that. */
  async checkPath(path: string): Promise<void> {
    const name = basename(resolve(path));
    const above = join(path, '..');
    if (await isStudy(path)) {
      await this.imageSetsIn(this.stimuliDir ?? join(path, 'stimuli'));
      const studyFile = await findStudyFile(path);
      if (studyFile !== null) await this.studyFile(studyFile);
      await this.participantsIn(join(path, 'participants'));
    } else if (!(await isFolder(path))) {
      if (!PARTICIPANT_FILE.test(path)) await this.namedSet(path);
      else if ((await findStudyFile(above)) === join(path)) await this.studyFile(path);
      else if (await isRecipe(path)) await this.recipe(dirname(path), setNameOf(path));
      else await this.participant(path);
    } else if (name === 'participants') await this.participantsIn(path);
    else if (
      name === 'stimuli' &&
      ((await isFolder(join(above, 'participants'))) || (await findStudyFile(above)))
    ) {
      await this.imageSetsIn(path);
    } else await this.namedSet(path);
  }

  private async namedSet(path: string): Promise<void> {
    const hasRecipe = await this.reportRecipe(dirname(path), basename(path));
    // A recipe with conditions draws no folder of its own name, so that name stands for all of its sets.
    if (hasRecipe && !(await isFolder(path))) await this.recipe(dirname(path), basename(path));
    else await this.imageSet(path);
  }

  private async recipe(dir: string, name: string): Promise<void> {
    await this.reportRecipe(dir, name);
    for (const folder of (await this.recipesIn(dir)).foldersOf(name))
      if (await isFolder(folder)) await this.imageSet(folder);
  }

  /** Reports the problems of a set's recipe, and returns whether it has one. */
  private async reportRecipe(dir: string, set: string): Promise<boolean> {
    const recipes = await this.recipesIn(dir);
    this.report(recipes.problemsOf(set));
    return recipes.has(set);
  }

  private readonly recipesIn = oncePerPath(checkRecipes);

  /** Returns the recipes that tests may name. The problems of each are reported when a test names it. */
  private readonly lookupIn = oncePerPath(async (dir): Promise<RecipeLookup> => {
    const recipes = await this.recipesIn(dir);
    const find = (name: string) => {
      this.report(recipes.problemsOf(name));
      return recipes.lookup.find(name);
    };
    return { ...recipes.lookup, find };
  });

  private readonly listSets = oncePerPath(listImageSets);

  private readonly imageSetsIn = oncePerPath(async (dir) => {
    const { found, problems } = await this.listSets(dir);
    this.report([...problems, ...(await this.recipesIn(dir)).problems]);
    for (const { path } of found) await this.imageSet(path);
  });

  private readonly participantsIn = oncePerPath(async (dir) => {
    const { found, problems } = await listParticipantFiles(dir);
    this.report(problems);
    for (const { path } of found) await this.participant(path);
    if (found.length > 0 || problems.length > 0) return;
    const message = 'This holds no participant files';
    const hint = 'Add a file such as p01.yaml, named for the login.';
    this.report([{ severity: 'warning', code: 'no-participants', path: dir, message, hint }]);
  });

  private readonly imageSet = oncePerPath(async (path): Promise<SetToCheck> => {
    const { problems, files } = await this.withProgress(`Checking ${path}`, (onProgress) =>
      checkImageSet(path, { onProgress }),
    );
    this.report(problems);
    this.checked.imageSets++;
    this.checked.files += files.length;
    const arranged = catalogue(files);
    return {
      catalogue: arranged.levels.size > 0 ? arranged : null,
      label: path,
      ...(!hasErrors(problems) && { path }),
    };
  });

  /** Returns the checker for the files whose image sets are in this folder. */
  private readonly checker = oncePerPath(async (dir): Promise<StudyChecker> => {
    const { found } = await this.listSets(dir);
    const paths = new Map(found.map(({ name, path }) => [nameKey(name), path]));
    const recipes = await this.recipesIn(dir);
    return studyChecker(
      {
        find: async (name) => {
          await this.reportRecipe(dir, recipeOfSet(recipes.facts, name)?.name ?? name);
          const path = paths.get(nameKey(name));
          return path === undefined ? null : this.imageSet(path);
        },
        missing: (name) => ({ where: `in ${dir}`, hint: missingSetHint(name, found) }),
      },
      recipes,
    );
  });

  private readonly readStudy = oncePerPath(async (path) => {
    const recipes = await this.lookupIn(this.stimuliDir ?? join(dirname(path), 'stimuli'));
    return this.read(path, () => readStudyFile(path, recipes));
  });

  private readonly studyFile = oncePerPath(async (path) => {
    const file = await this.readStudy(path);
    if (!file) return;
    const check = await this.checker(this.stimuliDir ?? join(dirname(path), 'stimuli'));
    this.report(await check(file));
  });

  private readonly participant = oncePerPath(async (path) => {
    const study = await this.studyBeside(path);
    const stimuliDir = this.stimuliDir ?? stimuliFolderOf(path);
    const recipes = await this.lookupIn(stimuliDir);
    const file = await this.read(path, () => readParticipantFile(path, study, recipes));
    if (!file) return;
    const reason = whyParticipantNameIsInvalid(file.name);
    if (reason) this.report([badNameProblem(file, reason)]);
    const check = await this.checker(stimuliDir);
    this.report(await check(file));
    this.checked.participants++;
    this.checked.tests += file.validTests.length;
  });

  /** Finds the study file for a folder of participant files, which all have the same one. */
  private readonly studyOfFolder = oncePerPath((dir) => studyFileBeside(join(dir, 'participant.yaml')));

  private async studyBeside(participantFile: string): Promise<StudyFile | null> {
    const path = await this.studyOfFolder(dirname(participantFile));
    return path === null ? null : this.readStudy(path);
  }

  private async read<File>(path: string, reader: (path: string) => Promise<File>): Promise<File | null> {
    try {
      return await reader(path);
    } catch (error) {
      this.report([{ severity: 'error', path, ...describeReadError('This', error) }]);
      return null;
    }
  }

  /** Adds the problems that are new. One in the study file reaches here through its recipes as well as through its tests. */
  private report(problems: readonly Problem[]): void {
    for (const problem of problems) {
      const key = problemKey({ ...problem, path: resolve(problem.path) });
      if (!this.reported.has(key)) this.problems.push(problem);
      this.reported.add(key);
    }
  }
}
