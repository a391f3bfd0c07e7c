// ZEST: each trial shows the level nearest the posterior mean, until the posterior is narrow enough.
//
// King-Smith, Grigsby, Vingrys, Benes and Supowit (1994). Efficient and unbiased modifications of the QUEST threshold
// method: theory, simulations, experimental evaluation and practical implementation. Vision Research 34, 885-912.
import type { ZestSettings } from '../../model/procedure-settings.js';
import { endsOf } from '../../scale.js';
import type { Harder } from '../../scale.js';
import { beliefAfter, choiceAt, GRID_STEPS, nearestLevel, priorBelief, TIE } from '../bayesian/grid.js';
import type { Belief } from '../bayesian/grid.js';
import type { Steps } from '../steps.js';
import { interleaved } from '../strategy.js';

export interface Zest {
  settings: ZestSettings;
  harder: Harder;
  belief: Belief;
  /** Correct answers at the hardest level, and wrong ones at the easiest. Neither is ever reset. */
  floorHits: number;
  ceilingHits: number;
  /** The posterior's first SD, and its least so far. */
  firstSd: number;
  leastSd: number;
}

/**
 * Returns why a ZEST has stopped, or null while it goes on. The reasons are checked before every trial, in this order.
 */
export function whyStopped({
  settings,
  belief,
  floorHits,
  ceilingHits,
}: Zest): 'sd' | 'ceiling' | 'floor' | 'trials' | null {
  if (belief.sd <= settings.stopSd + TIE) return 'sd';
  if (ceilingHits >= settings.limitHits) return 'ceiling';
  if (floorHits >= settings.limitHits) return 'floor';
  return belief.trials >= settings.maxTrials ? 'trials' : null;
}

export const zestSteps: Steps<ZestSettings, Zest> = {
  ...GRID_STEPS,

  begin(settings, harder) {
    const belief = priorBelief(settings, harder);
    return { settings, harder, belief, floorHits: 0, ceilingHits: 0, firstSd: belief.sd, leastSd: belief.sd };
  },

  done(zest) {
    const { settings, belief, firstSd, leastSd } = zest;
    // The SD tends to shrink by a like factor on each trial.
    const narrowed = Math.log(firstSd / leastSd) / Math.log(firstSd / settings.stopSd);
    return whyStopped(zest) ? 1 : Math.max(belief.trials / settings.maxTrials, narrowed);
  },

  choose: ({ belief }, sampler) => choiceAt(nearestLevel(belief.mean), sampler, null),

  update(zest, { stimulus }, correct) {
    const level = Number(stimulus.level);
    const { hardest, easiest } = endsOf(zest.settings, zest.harder);
    const belief = beliefAfter(zest.belief, level, correct);
    const floorHits = zest.floorHits + Number(correct && level === hardest);
    const ceilingHits = zest.ceilingHits + Number(!correct && level === easiest);
    return {
      state: { ...zest, belief, floorHits, ceilingHits, leastSd: Math.min(zest.leastSd, belief.sd) },
      milestones: [],
    };
  },
};

export const zestStrategy = interleaved(zestSteps);
