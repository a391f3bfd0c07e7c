// Tells a test that was guessed from one that was seen. A share correct near chance is not enough to go by: a short test
// seldom proves that it is above chance, and constant stimuli may have many levels that nobody sees.
import { levelValue } from '../order.js';
import type { CountedTrial } from '../procedures/procedure.js';
import { towardEasier } from '../scale.js';
import type { Harder } from '../scale.js';
import { mean } from '../statistics.js';

/** Fewer answers than this say too little. */
const FEWEST_ANSWERS = 4;
/** A guesser's number of correct answers is this many SDs above chance once in a hundred tests. */
const CLEARLY_ABOVE_CHANCE = 2.33;
/** Someone who sees a stimulus plainly is taken to be right this often. */
const CORRECT_WHEN_SEEN = 0.95;

/**
 * Tells whether one condition's answers are no better than guessing, which is right with the chance `guess`. That is so
 * if they are not clearly above chance overall, and guessing explains them better than seeing the easier levels does.
 */
export function isAtChance(trials: readonly CountedTrial[], guess: number, harder: Harder): boolean {
  const { length } = trials;
  if (length < FEWEST_ANSWERS) return false;
  const correct = trials.filter(({ verdict }) => verdict === 'correct').length;
  const sd = Math.sqrt(length * guess * (1 - guess));
  if (correct > length * guess + CLEARLY_ABOVE_CHANCE * sd) return false;
  return oddsOfSeeing(countsFromEasiest(trials, harder), guess) < 1;
}

interface AnswerCounts {
  correct: number;
  wrong: number;
}

/** Returns the answers at each level, from the easiest to the hardest. Levels that have names are taken as one. */
function countsFromEasiest(trials: readonly CountedTrial[], harder: Harder): AnswerCounts[] {
  const byEase = new Map<number, AnswerCounts>();
  for (const { level, verdict } of trials) {
    const ease = (levelValue(level) ?? 0) * towardEasier(harder);
    const counts = byEase.get(ease) ?? { correct: 0, wrong: 0 };
    counts[verdict === 'correct' ? 'correct' : 'wrong']++;
    byEase.set(ease, counts);
  }
  return [...byEase].sort(([a], [b]) => b - a).map(([, counts]) => counts);
}

/**
 * Returns how many times likelier the answers are from someone who sees than from a guesser. The one who sees has a
 * threshold at any of the levels, each as likely as the others. They see half of the stimuli there, all of those at
 * easier levels, and none at harder ones.
 */
function oddsOfSeeing(fromEasiest: readonly AnswerCounts[], guess: number): number {
  const logOdds = ({ correct, wrong }: AnswerCounts, chance: number) =>
    (correct > 0 ? correct * Math.log(chance / guess) : 0) + wrong * Math.log((1 - chance) / (1 - guess));
  const odds: number[] = [];
  let atEasierLevels = 0;
  for (const counts of fromEasiest) {
    odds.push(Math.exp(atEasierLevels + logOdds(counts, (guess + CORRECT_WHEN_SEEN) / 2)));
    atEasierLevels += logOdds(counts, CORRECT_WHEN_SEEN);
  }
  return mean(odds) ?? 1;
}
