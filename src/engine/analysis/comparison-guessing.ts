// Tells a comparison that was guessed from one that was made. Half of the answers go each way in both, so all that can
// tell them apart is whether the choice follows the level.
import { levelValue } from '../order.js';
import type { CountedTrial } from '../procedures/procedure.js';
import { towardEasier } from '../scale.js';
import type { Harder } from '../scale.js';
import { mean } from '../statistics.js';
import { normalCdf } from './fit/sigmoids.js';
import { tallyLevels } from './levels.js';

/** Answers are taken for guesses if they are at least this many times likelier from a tossed coin. */
const ODDS_OF_GUESSING = 5;
/** Someone who compares presses one button this many times running once in two thousand tests, if the stimulus moves. */
const FEWEST_ON_ONE_BUTTON = 12;

/** The functions that someone who compares may have. Each spread is a share of the range of levels that was shown. */
const SPREADS = [0.03, 0.06, 0.12, 0.25, 0.5, 1];
const MIDDLES = Array.from({ length: 25 }, (_, step) => -0.1 + step * 0.05);
const LAPSE = 0.03;

/**
 * Tells whether one condition's answers in a comparison look guessed. `movesAbout` says that the stimulus was at either
 * of two alternatives, so that always pressing one button is a guess too.
 */
export function comparisonLooksGuessed(
  trials: readonly (CountedTrial & { button?: number | null })[],
  harder: Harder,
  movesAbout: boolean,
): boolean {
  const [first] = trials;
  const isOneButton =
    typeof first?.button === 'number' && trials.every(({ button }) => button === first.button);
  if (movesAbout && isOneButton && trials.length >= FEWEST_ON_ONE_BUTTON) return true;

  const blocks = [...tallyLevels(trials)].map(([level, counts]) => ({
    ...counts,
    ease: (levelValue(level) ?? NaN) * towardEasier(harder),
  }));
  const least = Math.min(...blocks.map(({ ease }) => ease));
  const range = Math.max(...blocks.map(({ ease }) => ease)) - least;
  if (!(range > 0)) return false;
  const oddsOfComparing = (middle: number, spread: number) => {
    let logOdds = 0;
    for (const { ease, presented, correct } of blocks) {
      const chance = LAPSE + (1 - 2 * LAPSE) * normalCdf(((ease - least) / range - middle) / spread);
      logOdds += correct * Math.log(2 * chance) + (presented - correct) * Math.log(2 * (1 - chance));
    }
    return Math.exp(logOdds);
  };
  const odds = MIDDLES.flatMap((middle) => SPREADS.map((spread) => oddsOfComparing(middle, spread)));
  return (mean(odds) ?? 1) < 1 / ODDS_OF_GUESSING;
}
