// QUEST+: each trial shows the level that leaves the least expected entropy in the joint posterior.
//
// Watson (2017). QUEST+: A general multidimensional Bayesian adaptive psychometric method. Journal of Vision 17(3):10.
import type { QuestPlusSettings } from '../../model/procedure-settings.js';
import {
  beliefAfter,
  choiceAt,
  entropy,
  GRID_STEPS,
  indexOfMost,
  information,
  priorBelief,
  rowOf,
} from '../bayesian/grid.js';
import type { Belief, Grid } from '../bayesian/grid.js';
import type { Steps } from '../steps.js';
import { interleaved } from '../strategy.js';

export interface QuestPlus {
  belief: Belief;
  total: number;
}

/** These tables hold the entropy of each likelihood in a grid. */
const entropyTables = new WeakMap<Grid, Float64Array>();

/** Returns the level whose answer is expected to teach most. A tie goes to the lowest level. */
function mostInformativeLevel({ grid, posterior }: Belief): number {
  const { likelihood, min, max } = grid;
  const entropies = entropyTables.get(grid) ?? likelihood.map(entropy);
  entropyTables.set(grid, entropies);
  const gains = Array.from({ length: max - min + 1 }, (_, index) =>
    information(posterior, likelihood, entropies, rowOf(grid, min + index)),
  );
  return min + indexOfMost(gains);
}

export const questPlusSteps: Steps<QuestPlusSettings, QuestPlus> = {
  ...GRID_STEPS,
  begin: (settings, harder) => ({ belief: priorBelief(settings, harder), total: settings.trials }),
  done: ({ belief, total }) => Math.min(belief.trials / total, 1),
  choose: ({ belief, total }, sampler) => choiceAt(mostInformativeLevel(belief), sampler, total),
  update: ({ belief, total }, { stimulus }, correct) => ({
    state: { belief: beliefAfter(belief, Number(stimulus.level), correct), total },
    milestones: [],
  }),
};

export const questPlusStrategy = interleaved(questPlusSteps);
