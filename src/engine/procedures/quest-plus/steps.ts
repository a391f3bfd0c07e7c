// QUEST+: each trial shows the level that leaves the least expected entropy in the joint posterior.
//
// Watson (2017). QUEST+: A general multidimensional Bayesian adaptive psychometric method. Journal of Vision 17(3):10.
import type { QuestPlusSettings } from '../../model/procedure-settings.js';
import { beliefAfter, choiceAt, GRID_STEPS, priorBelief, rowOf, TIE } from '../bayesian/grid.js';
import type { Belief, Grid } from '../bayesian/grid.js';
import type { Steps } from '../steps.js';
import { interleaved } from '../strategy.js';

export interface QuestPlus {
  belief: Belief;
  total: number;
}

/** Returns the entropy of an answer that is correct with this chance. */
function entropy(p: number): number {
  return p > 0 && p < 1 ? -p * Math.log(p) - (1 - p) * Math.log(1 - p) : 0;
}

/** These tables hold the entropy of each likelihood in a grid. */
const entropyTables = new WeakMap<Grid, Float64Array>();

/**
 * Returns the level to show. The expected entropy after a trial is the entropy now, less what the answer tells of the parameters. That is
 *
 *     entropy(mean of P(correct)) - mean of entropy(P(correct))
 *
 * with both means taken over the posterior, so no logarithm is needed for each cell. A tie goes to the lowest level.
 */
function mostInformativeLevel({ grid, posterior }: Belief): number {
  const { likelihood } = grid;
  const entropies = entropyTables.get(grid) ?? likelihood.map(entropy);
  entropyTables.set(grid, entropies);
  const information: number[] = [];
  for (let level = grid.min; level <= grid.max; level++) {
    const row = rowOf(grid, level);
    let correct = 0;
    let noise = 0;
    for (let cell = 0; cell < posterior.length; cell++) {
      correct += (posterior[cell] as number) * (likelihood[row + cell] as number);
      noise += (posterior[cell] as number) * (entropies[row + cell] as number);
    }
    information.push(entropy(correct) - noise);
  }
  const most = Math.max(...information);
  return grid.min + information.findIndex((gained) => gained >= most - TIE);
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
