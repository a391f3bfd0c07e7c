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
import { nameClash, obstacles } from './check-recipes.js';
import { drawStimuli, threadsFor } from './draw-stimuli.js';
import { standingOf, writeMarker } from './drawn-set.js';
import type { Marker } from './drawn-set.js';
import { writePicture } from './files.js';
import type { Written } from './files.js';
import { setNameOf, setPathOf } from './find-recipes.js';
import { encodeGrey } from './grey-png.js';
import { distinct, loadRecipe } from './load-recipe.js';
import type { Drawable } from './load-recipe.js';
import { recover, replaceFolder } from './replace-folder.js';

export interface DrawOptions {
  withProgress?: WithProgress;
  signal?: AbortSignal;
  /** By default, as many as the cores, the work and the memory are good for. */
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
  levels: Marker['levels'];
  /** Only warnings. */
  problems: Problem[];
}

/** If any recipe has errors, this draws none, and throws a UserError that carries them all. */
export async function drawRecipes(paths: readonly string[], options: DrawOptions = {}): Promise<DrawnSet[]> {
  const recipes = [];
  for (const path of paths) recipes.push(await prepare(path, paths));
  const problems = distinct(recipes.flatMap((recipe) => recipe.problems));
  if (hasErrors(problems)) throw new UserError('Nothing was drawn', undefined, problems);

  const { withProgress = withoutProgress } = options;
  const sets: DrawnSet[] = [];
  for (const { drawable, current, problems } of recipes) {
    if (!drawable) continue;
    const { path, plan } = drawable;
    const { levels, files } =
      current ??
      (await withProgress(`Drawing ${setPathOf(path)}`, (onProgress) =>
        replaceFolder(setPathOf(path), (folder) => fill(folder, drawable, onProgress, options)),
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
      problems: [...problems, ...misses(drawable, levels)],
    });
  }
  return sets;
}

/** `current` is the marker of a set that needs no drawing. */
async function prepare(path: string, paths: readonly string[]) {
  const { drawable, problems } = await loadRecipe(path);
  problems.push(...nameClash(path, paths));
  if (!drawable) return { drawable, problems, current: null };
  await recover(setPathOf(path));
  const standing = await standingOf(drawable);
  if (standing.state === 'current') return { drawable, problems, current: standing.marker };
  problems.push(...obstacles(path, standing));
  const bytes = likelyBytes(drawable.plan);
  if (bytes > LIMITS.imageSetBytes) problems.push(tooManyBytes(drawable, `about ${byteSize(bytes)},`));
  return { drawable, problems, current: null };
}

const SAMPLES = 8;

/** From a few pictures made in memory. It is 0 for a set that is within the limit even uncompressed. */
function likelyBytes(plan: DrawingPlan): number {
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

function tooManyBytes({ locate }: Drawable, amount: string): Problem {
  return {
    severity: 'error',
    code: 'set-too-large',
    ...locate(['levels']),
    message: `This comes to ${amount} over the limit of ${byteSize(LIMITS.imageSetBytes)} for an image set`,
    hint: 'Draw fewer levels, variants or frames, or smaller ones.',
  };
}

async function fill(
  folder: string,
  drawable: Drawable,
  onProgress: (progress: Progress) => void,
  { signal, threads = threadsFor(drawable.plan) }: DrawOptions,
): Promise<Marker> {
  const { plan, include, fingerprint } = drawable;
  const total = countFilesAndPixels(plan.pattern, plan.levels).files;
  const written: Written[] = [];
  let bytes = 0;
  for await (const batch of drawStimuli(plan, folder, threads)) {
    signal?.throwIfAborted();
    for (const file of batch) bytes += file.bytes;
    if (bytes > LIMITS.imageSetBytes)
      throw new UserError('Nothing was drawn', undefined, [tooManyBytes(drawable, 'just')]);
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

function measuredLevels({ levels }: DrawingPlan, written: readonly Written[]): Marker['levels'] {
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

/** As a share of what was asked. */
const MOST_MISS = 0.1;

function misses({ plan, locate }: Drawable, levels: Marker['levels']): Problem[] {
  const missed = levels.filter(
    ({ asked, drawn }) => asked !== 0 && (drawn === null || Math.abs(drawn / asked - 1) > MOST_MISS),
  );
  if (missed.length === 0) return [];
  const [some, all] = [missed.map(({ level }) => level), levels.map(({ level }) => level)];
  return [
    {
      severity: 'warning',
      code: 'drawn-off',
      ...locate([plan.parameter]),
      message: `${plan.parameter} was not drawn within ${100 * MOST_MISS}% of what was asked, at ${levelsText(some, all)}`,
      hint: 'There are too few pixels or dots to carry it. Use a larger pattern, or more dots. For faint light, more variants help too.',
    },
  ];
}
