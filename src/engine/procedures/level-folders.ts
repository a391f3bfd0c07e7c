// What a procedure needs to know of an image set's level folders, in order to say which ones it would find missing.
import type { TaskKind } from '../model/task.js';
import { nameKey } from '../names.js';
import { levelValue, sortLevels } from '../order.js';
import type { AtKey, Problem } from '../problem.js';
import type { Harder } from '../scale.js';
import { shortList } from '../words.js';

/** What a test says of the way from one level to the next, and of the answers that lead there. */
export interface LevelOrder {
  harder?: Harder;
  task?: TaskKind;
}

export interface LevelFolders {
  levels: ReadonlySet<string>;
  /** The image set, as the user knows it. */
  label: string;
}

export interface LevelUse {
  /** The levels of the set that the test can present. */
  levels: string[];
  problems: Problem<AtKey>[];
}

/** Returns a folder that a person would take for this level, such as `05` for 5 or `Low` for low, if there is one. */
export function similarFolder({ levels }: LevelFolders, level: string): string | undefined {
  const key = (name: string) => levelValue(name) ?? nameKey(name);
  return [...levels].find((folder) => key(folder) === key(level));
}

/**
 * Returns a hint for a procedure whose levels are whole numbers, if at least half of the set's folders are named by
 * value (`0.02`) or in words. Otherwise it returns undefined.
 */
export function wholeNumbersHint({ levels }: LevelFolders): string | undefined {
  const others = sortLevels([...levels].filter((level) => !Number.isInteger(levelValue(level))));
  if (others.length === 0 || others.length < levels.size / 2) return undefined;
  return `Its levels must be whole numbers, and the set has ${shortList(others)}. Number the folders 0, 1, 2 and so on, and give their values with scale.`;
}
