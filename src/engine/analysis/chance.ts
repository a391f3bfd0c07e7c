// Tells a test that was guessed from one that was seen.
import type { LoggedTest } from '../log/test-log.js';
import { chanceOf, taskOf } from '../model/task.js';
import type { CountedTrial } from '../procedures/procedure.js';

/** Tells whether the answers in one condition of a test with several buttons are no better than guessing. */
export function isAtChance(test: LoggedTest, trials: readonly CountedTrial[]): boolean {
  const task = taskOf(test);
  if (task?.kind !== 'choose' || trials.length < 8) return false;
  const chance = chanceOf(task);
  const correct = trials.filter(({ verdict }) => verdict === 'correct').length;
  return correct / trials.length < chance + (1 - chance) / 4;
}
