// A test's reference and extras against their image sets, and against the stimuli beside which they show.
import { SAME_LEVEL, setOfSource } from '../model/companions.js';
import { sourcesOf } from '../model/picture-sources.js';
import type { WrittenSource } from '../model/picture-sources.js';
import { hasRightAnswers, taskOf } from '../model/task.js';
import type { Size, StimulusTest } from '../model/test.js';
import { sortLevels } from '../order.js';
import { errorAt } from '../problem.js';
import type { AtKey, Problem } from '../problem.js';
import { similarFolder } from '../procedures/level-folders.js';
import type { LevelFolders } from '../procedures/level-folders.js';
import { count, shortList } from '../words.js';
import { picturesAt } from './shown-pictures.js';
import type { ItemPictures, SetOf, ShownPictures } from './shown-pictures.js';

/** Where the stimuli differ among themselves, a reference may lie this far outside their range, as a share. */
const RANGE_TOLERANCE = 0.1;

/**
 * Returns the problems of a test's reference and extras, and adds their pictures to `shown`. That must already have the
 * stimuli.
 */
export function checkCompanions(test: StimulusTest, setOf: SetOf, shown: ShownPictures): Problem<AtKey>[] {
  return sourcesOf(test).flatMap((written) => {
    const { source, keys } = written;
    const kind =
      keys[0] === 'reference'
        ? ({ role: 'reference' } as const)
        : ({ role: 'extra', extra: keys[1] + 1 } as const);
    const stimuliBySet = new Map<string, Set<ItemPictures | undefined>>();
    for (const condition of test.conditions ?? [null]) {
      const set = setOfSource(test, source, condition);
      const beside = stimuliBySet.get(set) ?? new Set();
      stimuliBySet.set(set, beside.add(shown.of({ set: condition?.images ?? test.images })));
    }
    const problems = [...stimuliBySet].flatMap(([set, beside]) => {
      const { catalogue, label } = setOf(set);
      if (!catalogue) return [];
      if (kind.role === 'reference' && source.level === SAME_LEVEL && beside.has(shown.of({ set }))) {
        const message = `takes its reference from the stimulus's own level of ${label}, so no answer can follow the level`;
        const hint = 'Give the reference a level of its own, or other pictures.';
        return [errorAt('reference-is-stimulus', [...keys, 'level'], message, hint)];
      }
      const stimuli = [...beside].filter((pictures) => pictures !== undefined);
      const folders = { levels: new Set(catalogue.levels.keys()), label };
      const levels =
        source.level === SAME_LEVEL
          ? [...new Set(stimuli.flatMap(({ all }) => all.map(({ level }) => level)))]
          : [...(source.level === undefined ? folders.levels : [source.level])];
      const problem = levelProblem(written, levels, folders);
      if (problem) return [problem];
      shown.add({ set, ...kind }, picturesAt(catalogue, levels));
      const own = shown.of({ set, ...kind });
      const mustMatch = kind.role === 'reference' && hasRightAnswers(taskOf(test));
      return own && mustMatch ? stimuli.flatMap((one) => giveawayProblems(test, own, one)) : [];
    });
    // Every condition would say much the same.
    return problems.slice(0, 1);
  });
}

function levelProblem(
  { source, keys, name }: WrittenSource,
  wanted: readonly string[],
  folders: LevelFolders,
): Problem<AtKey> | null {
  const { levels, label } = folders;
  const choices = `Its levels are ${shortList(sortLevels(levels))}.`;
  if (source.level === undefined && levels.size !== 1) {
    const message = `gives no level for ${name}, and ${label} has ${count(levels.size, 'level')}`;
    return errorAt(
      'no-level',
      keys,
      message,
      `${choices} Add one as level${source.images || keys[0] === 'extras' ? ', or "level: same" to follow the stimulus' : ''}.`,
    );
  }
  const missing = sortLevels(wanted.filter((level) => !levels.has(level)));
  const [first] = missing;
  if (first === undefined) return null;
  const twin = similarFolder(folders, first);
  const message =
    source.level === SAME_LEVEL
      ? `shows ${name} at the stimulus's level, but ${label} lacks ${count(missing.length, 'level')}: ${shortList(missing)}`
      : `shows ${name} at level ${first}, but ${label} has no folder ${first}`;
  const hint = twin
    ? `Did you mean "${twin}"? A level is spelt exactly as its folder is.`
    : `${choices} Add what is missing, or change level.`;
  return errorAt('missing-level', [...keys, 'level'], message, hint);
}

/** Returns an error if a reference can be told from the stimuli by its size or its length, whatever their level. */
function giveawayProblems(
  { timing, movie }: StimulusTest,
  reference: ItemPictures,
  stimuli: ItemPictures,
): Problem<AtKey>[] {
  const standsOut = (measure: (frames: readonly Size[], areMovies: boolean) => number) => {
    const [ours, theirs] = [reference, stimuli].map(({ all, areMovies }) => [
      ...new Set(all.map(({ frames }) => measure(frames, areMovies))),
    ]) as [number[], number[]];
    const tolerance = theirs.length > 1 ? RANGE_TOLERANCE : 0;
    const least = Math.min(...theirs) * (1 - tolerance);
    const most = Math.max(...theirs) * (1 + tolerance);
    return ours.some((value) => value < least || value > most);
  };
  const error = (difference: string, remedy: string) => [
    errorAt(
      'reference-gives-answer',
      ['reference'],
      `has a reference that gives the answer away: ${difference}`,
      `${remedy} If they are meant to differ, and no answer is right, add "task: compare".`,
    ),
  ];
  const sizeText = ({ size }: ItemPictures) => `${size.width}x${size.height}`;
  if (standsOut(([first]) => first?.width ?? 0) || standsOut(([first]) => first?.height ?? 0))
    return error(
      `it is ${sizeText(reference)} pixels, and the stimuli are ${sizeText(stimuli)}`,
      'Make both the same size.',
    );
  const shownMs = ({ length }: readonly Size[], areMovies: boolean) =>
    Math.min(timing.stimulusMs ?? Infinity, areMovies && !movie.loop ? length * movie.frameMs : Infinity);
  const lengthText = ({ areMovies, frames }: ItemPictures) =>
    areMovies ? count(frames, 'frame') : 'a still';
  if (!standsOut(shownMs)) return [];
  return error(
    `it is ${lengthText(reference)}, and a stimulus is ${lengthText(stimuli)}, so one goes before the other`,
    'Make both as long, or give a timing.stimulus that ends both.',
  );
}
