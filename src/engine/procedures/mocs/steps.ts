// The method of constant stimuli: a fixed number of trials at each level, in random order. Its threshold comes from a
// maximum-likelihood fit with a lapse rate, which is in analysis/fit.
//
// Wichmann and Hill (2001). The psychometric function: I. Fitting, sampling, and goodness of fit. Perception &
// Psychophysics 63, 1293-1313.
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
    const byLevel = levels
      .toSorted((a, b) => byCodePoint(a.level, b.level))
      .map(({ level, trials }) => Array.from({ length: trials }, () => sampler.sample(level)));
    return {
      order: noRepeats ? withoutRepeats(byLevel, sampler.random) : sampler.random.shuffled(byLevel.flat()),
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
 * Returns the trials of every level in random order, with no level twice running. Each pick is even among the trials
 * that the other levels have left, unless one level has over half of them: it must then take every other place.
 */
function withoutRepeats<Planned>(byLevel: Planned[][], random: Random): Planned[] {
  const order: Planned[] = [];
  let last: Planned[] = [];
  for (let left = byLevel.flat().length; left > 0; left--) {
    let level = byLevel.find(({ length }) => length * 2 > left);
    if (!level) {
      let position = random.below(left - last.length);
      level = byLevel.find((other) => other !== last && (position -= other.length) < 0) ?? last;
    }
    order.push(level.shift() as Planned);
    last = level;
  }
  return order;
}

export const mocsStrategy = interleaved(mocsSteps);
