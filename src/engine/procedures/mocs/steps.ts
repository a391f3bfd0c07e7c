// The method of constant stimuli: a fixed number of trials at each level, in random order.
import type { Stimulus } from '../../image-set.js';
import type { MocsSettings } from '../../model/procedure-settings.js';
import { byCodePoint, levelValue, sortLevels } from '../../order.js';
import type { Random } from '../../random.js';
import type { Steps } from '../steps.js';
import { interleaved } from '../strategy.js';

export interface MocsState {
  /** Every trial of the test, in order. Null stands for one whose level has no stimuli. */
  order: readonly (Stimulus | null)[];
  done: number;
}

const mocsSteps: Steps<MocsSettings, MocsState> = {
  begin({ levels, noRepeats }, _harder, sampler) {
    const piles = levels
      .toSorted((a, b) => byCodePoint(a.level, b.level))
      .map(({ level, trials }) => Array.from({ length: trials }, () => sampler.sample(level)));
    return {
      order: noRepeats ? withoutRepeats(piles, sampler.random) : sampler.random.shuffled(piles.flat()),
      done: 0,
    };
  },
  done: ({ order, done }) => done / order.length,

  choose({ order, done }) {
    const stimulus = order[done];
    return stimulus ? { stimulus, staircase: null, total: order.length } : null;
  },

  update: ({ order, done }) => ({ state: { order, done: done + 1 }, milestones: [] }),

  setAside({ order, done }, sampler) {
    const shown = order[done] ?? null;
    return {
      order: [...order.toSpliced(done, 1), shown && sampler ? sampler.sample(shown.level) : shown],
      done,
    };
  },

  mayShow: ({ levels }, level) => levels.some((planned) => planned.level === level),

  easiest({ levels }, harder) {
    const names = sortLevels(levels.map(({ level }) => level));
    return names.every((name) => levelValue(name) !== null)
      ? (names.at(harder === 'higher' ? 0 : -1) ?? null)
      : null;
  },
};

/**
 * Empties the piles in random order, never drawing from one pile twice running. Each draw picks evenly among the
 * cards of the other piles, unless one pile holds over half of what is left: it must then take every other place.
 */
function withoutRepeats<Card>(piles: Card[][], random: Random): Card[] {
  const order: Card[] = [];
  let last: Card[] = [];
  for (let left = piles.flat().length; left > 0; left--) {
    let pile = piles.find(({ length }) => length * 2 > left);
    if (!pile) {
      let card = random.below(left - last.length);
      pile = piles.find((other) => other !== last && (card -= other.length) < 0) ?? last;
    }
    order.push(pile.shift() as Card);
    last = pile;
  }
  return order;
}

export const mocsStrategy = interleaved(mocsSteps);
