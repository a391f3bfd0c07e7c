// What `preview` draws, chosen from its options.
import { basename, resolve } from 'node:path';
import { showsStimuli } from '../engine/model/test.js';
import { openImageSet } from './images/open-set.js';
import type { OpenSet } from './images/open-set.js';
import { drawContactSheet } from './images/pictures/contact-sheet.js';
import { drawScreen } from './images/pictures/screen.js';
import type { Moment } from './images/pictures/screen.js';
import type { Condition, Size, Test } from '../engine/model/test.js';
import { nameKey } from '../engine/names.js';
import { sortLevels } from '../engine/order.js';
import { UserError } from '../engine/problem.js';
import { start } from '../engine/run/run.js';
import { count, shortList } from '../engine/words.js';
import { findImageSet } from './list-study.js';
import { pickTest, readTestsFile } from './participant-file.js';
import { DEFAULT_SCREEN, isDrawable } from '../engine/model/layout.js';

export interface PictureOptions {
  test?: string;
  stimuli?: string;
  condition?: string;
  level?: string;
  stimulus?: string;
  frame: number;
  moment: Moment;
  screen?: Size;
  pixelRatio: number;
}

export interface Preview extends Size {
  png: Buffer;
  /** In words. */
  shows: string;
}

export async function previewSet(path: string, { level }: PictureOptions): Promise<Preview> {
  const set = await openImageSet(path);
  if (level !== undefined) stimuliAt(set, path, level);
  const title = basename(resolve(path)) + (level === undefined ? '' : `, level ${level}`);
  const { pictures, ...sheet } = await drawContactSheet(set, title, level?.normalize('NFC'));
  return { ...sheet, shows: `${count(pictures, 'picture')} of ${path}` };
}

export async function previewTest(path: string, options: PictureOptions): Promise<Preview> {
  const { test } = pickTest(await readTestsFile(path), options.test);
  const { moment, pixelRatio, screen = test.screen ?? DEFAULT_SCREEN } = options;
  if (!isDrawable(screen)) {
    throw new UserError(
      `A screen of ${screen.width}x${screen.height} can't be drawn`,
      'Give another with --screen.',
    );
  }
  if (moment === 'secondary' && !test.secondary) {
    throw new UserError(`"${test.name}" has no secondary task`, 'Choose another --moment.');
  }
  if (!showsStimuli(test))
    throw new UserError(`"${test.name}" shows no stimuli`, 'Add --play to see it in the player.');
  const sets = new Map<string, { set: OpenSet; label: string }>();
  const open = async (name: string) => {
    const label = await findImageSet(path, name, options.stimuli);
    const opened = sets.get(name) ?? { set: await openImageSet(label), label };
    sets.set(name, opened);
    return opened;
  };
  const conditions = conditionsShown(test, options.condition);
  const stimuli = [];
  for (const { images = test.images, at } of conditions.length > 0
    ? conditions
    : ([{}] as Partial<Condition>[])) {
    const { set, label } = await open(images);
    stimuli.push({ set, frame: chooseFrame({ ...test, conditions: undefined }, set, label, options), at });
  }
  const png = await drawScreen({
    test,
    set: (await open(test.images)).set,
    moment,
    stimuli,
    screen,
    pixelRatio,
  });
  const where = conditions.length > 0 ? ` for ${shortList(conditions.map(({ name }) => name))}` : '';
  const what =
    moment === 'stimulus' ? `showing ${stimuli[0]?.frame ?? ''}${where}` : `at its ${moment} buttons`;
  return { png, ...screen, shows: `"${test.name}" ${what}` };
}

/** The one that is named, or else the first at each place. */
function conditionsShown({ name, conditions = [] }: Test, wanted: string | undefined): Condition[] {
  const places = conditions.map(({ at }) => JSON.stringify(at));
  if (wanted === undefined)
    return conditions.filter((_, index) => places.indexOf(places[index] as string) === index);
  const named = conditions.filter((condition) => nameKey(condition.name) === nameKey(wanted));
  if (named.length > 0) return named;
  const names = conditions.map((condition) => condition.name);
  throw new UserError(
    `"${name}" has no condition "${wanted}"`,
    names.length > 0 ? `It has ${shortList(names)}.` : 'Leave out --condition.',
  );
}

/** The test's first trial, unless the options say otherwise. */
function chooseFrame(test: Test, set: OpenSet, label: string, options: PictureOptions): string {
  const first = start(test, set.images, test.seed ?? 0).trial?.stimulus;
  const level = options.level ?? first?.level;
  if (level === undefined) {
    throw new UserError(
      `"${test.name}" needs a level that ${label} lacks`,
      'Run "psypad validate" on this file to see which.',
    );
  }
  const stimuli = stimuliAt(set, label, level);
  const [name = ''] = options.stimulus
    ? [options.stimulus]
    : level === first?.level
      ? [first.name]
      : stimuli.keys();
  const frames = stimuli.get(name) ?? stimuli.get(`${name}.png`);
  if (!frames)
    throw new UserError(
      `${label}/${level} has no stimulus ${name}`,
      `It has ${shortList([...stimuli.keys()])}.`,
    );
  const frame = frames[options.frame - 1];
  if (frame) return frame.path;
  throw new UserError(
    `${label}/${level}/${name} has ${count(frames.length, 'frame')}`,
    'Give a lower --frame.',
  );
}

function stimuliAt({ catalogue: { levels } }: OpenSet, label: string, level: string) {
  const stimuli = levels.get(level.normalize('NFC'));
  if (stimuli) return stimuli;
  throw new UserError(
    `${label} has no level ${level}`,
    `Its levels are ${shortList(sortLevels(levels.keys()))}.`,
  );
}
