// A test against its image sets. One with no errors here can't end for want of a picture or a button.
import { imageSetsOf, isTopFile } from '../image-set.js';
import type { Catalogue } from '../image-set.js';
import { ORIGINAL_BUTTONS } from '../model/layout.js';
import { BACKGROUND_PICTURE } from '../model/scene.js';
import { drawnTargetsOf, sampleScripts } from '../model/script.js';
import type { Prompt } from '../model/script.js';
import { hasRightAnswers, taskOf } from '../model/task.js';
import { showsStimuli } from '../model/test.js';
import type { StimulusTest, Test } from '../model/test.js';
import { errorAt, warningAt, withPlace } from '../problem.js';
import type { AtKey, KeyPath, Place, Problem } from '../problem.js';
import { easiestLevelOf, procedureOf } from '../procedures/registry.js';
import { count, shortList } from '../words.js';
import { picturesAt, ShownPictures } from './shown-pictures.js';
import type { SetOf, ShownStimulus } from './shown-pictures.js';
import { checkSampling, checkTimeouts } from './test-answers.js';
import type { LevelsOfSet } from './test-answers.js';
import { checkArrangement } from './test-arrangement.js';
import { BUTTON_KEYS, checkButtons, promptsToCheck, tinyLabels } from './test-buttons.js';
import { checkCompanions } from './test-companions.js';
import { checkFlatScreen } from './test-flat-screen.js';
import { checkPlaces } from './test-places.js';
import { checkTiming } from './test-timing.js';

interface TestWithImages {
  test: StimulusTest;
  catalogue: Catalogue;
  setLabel: string;
}

/**
 * Returns the problems of a test beside its image sets. `place` locates keys that start from the test. The checks that
 * need no set run even if one is missing.
 */
export function checkTest(test: Test, setOf: SetOf, place: (keys: KeyPath) => Place): Problem[] {
  const problems = showsStimuli(test)
    ? [
        ...checkAgainstSets(test, setOf),
        ...checkButtons(test),
        ...checkTimeouts(test),
        ...checkFlatScreen(test),
        ...(procedureOf(test.procedure).advise?.(test.procedure, test) ?? []),
      ]
    : [];
  return [...problems, ...checkDays(test)].map((problem) =>
    withPlace({ ...problem, message: `"${test.name}" ${problem.message}` }, place(problem.keys)),
  );
}

function checkDays({ days, enabled }: Test): Problem<AtKey>[] {
  if (days.length > 0 || !enabled) return [];
  return [warningAt('no-days', ['days'], 'runs on no day', 'List its days, or remove days for every day.')];
}

function checkAgainstSets(test: StimulusTest, setOf: SetOf): Problem<AtKey>[] {
  const problems: Problem<AtKey>[] = [];
  const pictures = new ShownPictures(setOf, test.images);
  const levelsOfSets: LevelsOfSet[] = [];
  for (const name of imageSetsOf({ images: test.images, conditions: test.conditions })) {
    const { catalogue, label: setLabel } = setOf(name);
    if (!catalogue) continue;
    const subject = { test, catalogue, setLabel };
    // Where every condition has its own set, the test's gives only the files at its top.
    const isShown = test.conditions?.some(({ images = test.images }) => images === name) ?? true;
    const { shown, problems: ofLevels } = isShown ? checkLevels(subject) : { shown: [], problems: [] };
    const isOwn = name === test.images;
    problems.push(
      ...ofLevels,
      ...checkAnswers(subject, shown),
      ...(isOwn ? [...checkTopFiles(subject), ...checkFeedback(subject)] : []),
      ...checkFit(subject, shown, isOwn),
    );
    pictures.add({ set: name }, shown);
    // A set that still lacks levels may lack pictures at the others too, so its sampling is not judged yet.
    if (ofLevels.length === 0) levelsOfSets.push({ setLabel, namesByLevel: namesByLevelOf(shown) });
  }
  problems.push(...checkCompanions(test, setOf, pictures));
  return [
    ...problems,
    ...checkPlaces(test, pictures),
    ...checkArrangement(test, pictures),
    ...checkTiming(test, pictures),
    ...checkSampling(test, levelsOfSets),
  ];
}

function namesByLevelOf(shown: readonly ShownStimulus[]): LevelsOfSet['namesByLevel'] {
  const names = new Map<string, string[]>(shown.map(({ level }) => [level, []]));
  for (const { level, name } of shown) names.get(level)?.push(name);
  return names;
}

function checkLevels({ test, catalogue, setLabel: label }: TestWithImages): {
  shown: ShownStimulus[];
  problems: Problem<AtKey>[];
} {
  const { procedure, catchTrials } = test;
  const { levels, problems } = procedureOf(procedure).checkLevels(procedure, test, {
    levels: new Set(catalogue.levels.keys()),
    label,
  });
  const easiest = catchTrials?.easy ? easiestLevelOf(test) : null;
  if (easiest !== null && !catalogue.levels.has(easiest) && problems.length === 0) {
    const message = `has easy catch trials at level ${easiest}, but ${label} has no folder ${easiest}`;
    problems.push(
      errorAt(
        'missing-level',
        ['catchTrials', 'easy'],
        message,
        'Add the folder, or change the range of levels.',
      ),
    );
  }
  return { shown: picturesAt(catalogue, [...levels, easiest ?? '']), problems };
}

function checkAnswers({ test, setLabel }: TestWithImages, shown: readonly ShownStimulus[]): Problem<AtKey>[] {
  // The alternative at which a stimulus shows is its answer, whatever its name.
  if (test.alternatives) return [];
  const orphans = shown.filter(({ answer }) => answer > test.buttons.length);
  const [first] = orphans;
  if (first) {
    const others =
      orphans.length > 1 ? ` (${count(orphans.length, 'such stimulus', 'such stimuli')} in all)` : '';
    const message = `has ${count(test.buttons.length, 'button')}, but ${first.path} in ${setLabel} is answered by button ${first.answer}${others}`;
    return [errorAt('answer-without-button', ['buttons'], message, 'Add the button, or rename the stimuli.')];
  }
  // A single stimulus is a survey question, which has no right answer.
  const unused = test.buttons.findIndex((_, index) => !shown.some(({ answer }) => answer === index + 1));
  if (shown.length < 2 || unused < 0 || !hasRightAnswers(taskOf(test))) return [];
  const message = `has no stimulus in ${setLabel} that button ${unused + 1} answers`;
  const hint = `Add stimuli named ${unused + 1}_n, or remove the button, unless it is meant to be always wrong. If no answer is right, as in matching, add "task: compare".`;
  return [warningAt('button-never-correct', ['buttons', unused], message, hint)];
}

/** Returns the files at the top of a test's own set that its trials show beside the stimulus. */
function topItemsOf(test: Test): string[] {
  const paths = sampleScripts(test).flatMap(({ items }) => items.map(({ path }) => path));
  return [...new Set(paths.filter(isTopFile))];
}

function checkTopFiles({ test, catalogue, setLabel }: TestWithImages): Problem<AtKey>[] {
  const has = (path: string) => catalogue.top.has(path);
  const mixed = (prompt: Prompt) => {
    const targets = drawnTargetsOf(prompt);
    const plain = targets.map(({ picture }) => picture).filter((picture) => !has(picture));
    if (plain.length === 0 || plain.length === targets.length) return [];
    const message = `has pictures for only some buttons: ${setLabel} has no ${plain.length < ORIGINAL_BUTTONS ? plain.join(' or ') : shortList(plain)}`;
    const hint = 'The others show their text. Add the pictures.';
    return [warningAt('missing-button-picture', BUTTON_KEYS[prompt.name], message, hint)];
  };
  const prompts = promptsToCheck(test);
  const problems = [...prompts.flatMap(mixed), ...prompts.flatMap((prompt) => tinyLabels(prompt, has))];
  const images = topItemsOf(test).filter((path) => !has(path));
  if (images.length === 0) return problems;
  const message = `has a secondary task, but ${setLabel} has no ${images.join(' or ')}`;
  const hint = 'Put one picture for each secondary button at the top of the set.';
  return [errorAt('missing-secondary-image', ['secondary'], message, hint), ...problems];
}

function checkFeedback({ test, catalogue, setLabel }: TestWithImages): Problem<AtKey>[] {
  const sounds = ['correct.wav', 'incorrect.wav'].filter((path) => catalogue.top.has(path));
  if (sounds.length === 0 || hasRightAnswers(taskOf(test))) return [];
  const message = `has task: compare, in which no answer is right, but ${setLabel} has ${sounds.join(' and ')}`;
  const hint =
    'Feedback would teach the participant where to put their match. Use a set without those sounds.';
  return [errorAt('compare-with-feedback', ['task'], message, hint)];
}

function checkFit(
  { test, catalogue, setLabel }: TestWithImages,
  shown: readonly ShownStimulus[],
  isOwn: boolean,
): Problem<AtKey>[] {
  const { screen } = test;
  if (!screen) return [];
  const centred = (isOwn ? [BACKGROUND_PICTURE, 'title.png', ...topItemsOf(test)] : []).flatMap(
    (name) => catalogue.top.get(name) ?? [],
  );
  const large = [...shown.flatMap(({ frames }) => frames), ...centred].filter(
    ({ width, height }) => width > screen.width || height > screen.height,
  );
  const [first] = large;
  if (!first) return [];
  const others = large.length > 1 ? ` (${count(large.length, 'such picture')} in all)` : '';
  const message = `is for a screen of ${screen.width}x${screen.height}, but ${first.path} in ${setLabel} is ${first.width}x${first.height}${others}`;
  const hint = 'Pictures are never scaled, so its edges would be lost. Crop it, or correct screen.';
  return [warningAt('larger-than-screen', ['screen'], message, hint)];
}
