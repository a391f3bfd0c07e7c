// `csf`, the quick contrast sensitivity function of Lesmes and others (2010), which curve.ts cites. Each trial shows the
// frequency and contrast whose answer is expected to teach most. An answer depends only on the sensitivity at its own
// frequency, so the search is over bins of that, and not over every curve.
import type { CsfSettings } from '../../model/procedure-settings.js';
import { indexOfMost, information } from '../bayesian/grid.js';
import { joint, thresholdBelief } from '../joint/steps.js';
import type { JointSteps, Probe } from '../joint/steps.js';
import { csfAfter, frequencyPosteriors, priorCsf } from './belief.js';
import type { CsfBelief } from './belief.js';
import type { CsfModel } from './model.js';

/** A frequency's easiest level should be seen plainly if the chance of a correct answer there is this near its best. */
const PLAINLY_SEEN = 0.05;

export const csfSteps: JointSteps<CsfSettings, CsfBelief> = {
  prior: priorCsf,
  learn: csfAfter,

  assess(belief) {
    const { model, trials } = belief;
    const { settings, chances } = model;
    const posteriors = frequencyPosteriors(belief);
    const atEasiest = chances.at(settings.contrast.logStep > 0 ? -1 : 0) as Float64Array;
    return {
      thresholds: posteriors.map((posterior) => thresholdBelief(model.thresholds, posterior, settings)),
      candidates: trials < settings.trials ? [mostInformative(model, posteriors)] : [],
      progress: trials / settings.trials,
      seesEasiest: posteriors.map(
        (posterior) =>
          posterior.reduce((sum, share, bin) => sum + share * (atEasiest[bin] as number), 0) >=
          1 - settings.lapse - PLAINLY_SEEN,
      ),
    };
  },
};

/** Returns the condition and level to show. A tie goes to the first condition, and then to the lowest level. */
function mostInformative({ settings, chances, entropies }: CsfModel, posteriors: Float64Array[]): Probe {
  const gains = posteriors.flatMap((posterior) =>
    chances.map((row, index) => information(posterior, row, entropies[index] as Float64Array)),
  );
  const best = indexOfMost(gains);
  return { condition: Math.floor(best / chances.length), level: settings.min + (best % chances.length) };
}

export const csfStrategy = joint(csfSteps);
