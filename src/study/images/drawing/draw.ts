// Draws the recipes that are out of date, and says what each set holds.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LIMITS } from '../../../engine/limits.js';
import { byCodePoint } from '../../../engine/order.js';
import { hasErrors, UserError } from '../../../engine/problem.js';
import type { Problem } from '../../../engine/problem.js';
import { levelsText } from '../../../engine/recipes/out-of-range.js';
import { Painter } from '../../../engine/recipes/pictures.js';
import { countFilesAndPixels, stimulusOf } from '../../../engine/recipes/plan.js';
import type { DrawingPlan } from '../../../engine/recipes/plan.js';
import { hexColorOf } from '../../../engine/recipes/screen.js';
import type { Background } from '../../../engine/recipes/screen.js';
import { byteSize } from '../../../engine/words.js';
import { withoutProgress } from '../../progress.js';
import type { Progress, WithProgress } from '../../progress.js';
import { nameClashProblems, overwriteProblems } from './check-recipes.js';
import { drawStimuli, threadsFor } from './draw-stimuli.js';
import { drawnSetStatusOf, writeMarker } from './drawn-set.js';
import type { DrawnSetMarker } from './drawn-set.js';
import { setNameOf, setPathOf } from './find-recipes.js';
import { encodeGrey } from './grey-png.js';
import { distinctProblems, loadRecipe } from './load-recipe.js';
import type { DrawableRecipe } from './load-recipe.js';
import { recoverFolder, replaceFolder } from './replace-folder.js';
import { writePicture } from './write-pictures.js';
import type { WrittenPicture } from './write-pictures.js';

export interface DrawOptions {
  withProgress?: WithProgress;
  signal?: AbortSignal;
  /** How many threads draw. By default, it is as many as the cores, the work and the memory are good for. */
  threads?: number;
}

export interface DrawnSet {
  set: string;
  path: string;
  recipe: string;
  status: 'drawn' | 'unchanged';
  files: number;
  bytes: number;
  background: Background & { color: string };
  /** The parameter that `asked` and `drawn` are values of, and their unit. */
  parameter: string;
  unit: string;
  levels: DrawnSetMarker['levels'];
  /** These are only warnings, since an error stops the drawing. */
  problems: Problem[];
}

/**
 * Draws each recipe whose set is out of date, and returns what every set holds. If any recipe has errors, it draws
 * none, and throws a UserError that carries them all.
 */
export async function drawRecipes(paths: readonly string[], options: DrawOptions = {}): Promise<DrawnSet[]> {
  const recipes = [];
  for (const path of paths) recipes.push(await prepareRecipe(path, paths));
  const problems = distinctProblems(recipes.flatMap((recipe) => recipe.problems));
  if (hasErrors(problems)) throw new UserError('Nothing was drawn', undefined, problems);

  const { withProgress = withoutProgress } = options;
  const sets: DrawnSet[] = [];
  for (const { drawable, current, problems } of recipes) {
    if (!drawable) continue;
    const { path, plan } = drawable;
    const { levels, files } =
      current ??
      (await withProgress(`Drawing ${setPathOf(path)}`, (onProgress) =>
        replaceFolder(setPathOf(path), (folder) => drawIntoFolder(folder, drawable, onProgress, options)),
      ));
    sets.push({
      set: setNameOf(path),
      path: setPathOf(path),
      recipe: path,
      status: current ? 'unchanged' : 'drawn',
      files: Object.keys(files).length,
      bytes: Object.values(files).reduce((sum, bytes) => sum + bytes, 0),
      background: { ...plan.screen.background, color: hexColorOf(plan.screen.background) },
      parameter: plan.parameter,
      unit: plan.unit,
      levels,
      problems: [...problems, ...accuracyWarnings(drawable, levels)],
    });
  }
  return sets;
}

/** Loads a recipe, and finds what would stop it being drawn. `current` is the marker of a set that needs no drawing. */
async function prepareRecipe(path: string, paths: readonly string[]) {
  const { drawable, problems } = await loadRecipe(path);
  problems.push(...nameClashProblems(path, paths));
  if (!drawable) return { drawable, problems, current: null };
  await recoverFolder(setPathOf(path));
  const status = await drawnSetStatusOf(drawable);
  if (status.state === 'current') return { drawable, problems, current: status.marker };
  problems.push(...overwriteProblems(path, status));
  const bytes = estimateSetBytes(drawable.plan);
  if (bytes > LIMITS.imageSetBytes) problems.push(setTooLargeProblem(drawable, `about ${byteSize(bytes)},`));
  return { drawable, problems, current: null };
}

const SAMPLES = 8;

/**
 * Estimates a set's size from a few pictures made in memory. It is 0 for a set that is within the limit even
 * uncompressed.
 */
function estimateSetBytes(plan: DrawingPlan): number {
  const { pattern, levels } = plan;
  if (countFilesAndPixels(pattern, levels).pixels < LIMITS.imageSetBytes) return 0;
  const painter = new Painter(plan);
  const stride = Math.ceil(levels.length / SAMPLES);
  let bytes = 0;
  for (let start = 0; start < levels.length; start += stride) {
    const run = levels.slice(start, start + stride);
    const level = run[Math.floor(run.length / 2)];
    const [picture] = level?.groups[0] ? painter.stimulus(stimulusOf(level, level.groups[0])) : [];
    if (picture) bytes += encodeGrey(picture).length * countFilesAndPixels(pattern, run).files;
  }
  return bytes;
}

function setTooLargeProblem({ locate }: DrawableRecipe, amount: string): Problem {
  return {
    severity: 'error',
    code: 'set-too-large',
    ...locate(['levels']),
    message: `This comes to ${amount} over the limit of ${byteSize(LIMITS.imageSetBytes)} for an image set`,
    hint: 'Draw fewer levels, variants or frames, or smaller ones.',
  };
}

async function drawIntoFolder(
  folder: string,
  drawable: DrawableRecipe,
  onProgress: (progress: Progress) => void,
  { signal, threads = threadsFor(drawable.plan) }: DrawOptions,
): Promise<DrawnSetMarker> {
  const { plan, include, fingerprint } = drawable;
  const total = countFilesAndPixels(plan.pattern, plan.levels).files;
  const written: WrittenPicture[] = [];
  let bytes = 0;
  for await (const batch of drawStimuli(plan, folder, threads)) {
    signal?.throwIfAborted();
    for (const file of batch) bytes += file.bytes;
    if (bytes > LIMITS.imageSetBytes)
      throw new UserError('Nothing was drawn', undefined, [setTooLargeProblem(drawable, 'just')]);
    onProgress({ done: written.push(...batch), total });
  }
  // Sums are taken in one order, whichever thread finished first.
  written.sort((a, b) => byCodePoint(a.path, b.path));
  const files = Object.fromEntries(written.map((file) => [file.path, file.bytes]));
  if (plan.mark) {
    const picture = new Painter(plan).background(plan.mark);
    files[picture.path] = writePicture(folder, picture).length;
  }
  for (const [name, path] of include) {
    const content = await readFile(path);
    await writeFile(join(folder, name), content);
    files[name] = content.length;
  }
  const marker = { fingerprint, levels: measuredLevels(plan, written), files };
  await writeMarker(folder, marker);
  return marker;
}

function measuredLevels(
  { levels }: DrawingPlan,
  written: readonly WrittenPicture[],
): DrawnSetMarker['levels'] {
  const sums = new Map<number, [part: number, whole: number]>();
  for (const { level, measured } of written) {
    const [part, whole] = sums.get(level) ?? [0, 0];
    sums.set(level, [part + measured[0], whole + measured[1]]);
  }
  return levels.map(({ level, asked }) => {
    const [part, whole] = sums.get(level) ?? [0, 0];
    return { level, asked, drawn: whole > 0 ? Number((part / whole).toPrecision(6)) : null };
  });
}

/** How far a drawn value may be from what was asked, as a share of that, without a warning. */
const MOST_RELATIVE_ERROR = 0.1;

function accuracyWarnings({ plan, locate }: DrawableRecipe, levels: DrawnSetMarker['levels']): Problem[] {
  const missed = levels.filter(
    ({ asked, drawn }) =>
      asked !== 0 && (drawn === null || Math.abs(drawn / asked - 1) > MOST_RELATIVE_ERROR),
  );
  if (missed.length === 0) return [];
  const some = missed.map(({ level }) => level);
  const all = levels.map(({ level }) => level);
  return [
    {
      severity: 'warning',
      code: 'drawn-off',
      ...locate([plan.parameter]),
      message: `${plan.parameter} was not drawn within ${100 * MOST_RELATIVE_ERROR}% of what was asked, at ${levelsText(some, all)}`,
      hint: 'There are too few pixels or dots to carry it. Use a larger pattern, or more dots. For faint light, more variants help too.',
    },
  ];
}
