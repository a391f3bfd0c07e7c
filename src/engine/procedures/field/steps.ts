// `field`: perimetry in which each place is predicted from its neighbours. Each trial goes to one of the least certain
// places, at the level nearest its mean, until every place is certain enough.
//
// Henson, Chaudry, Artes, Faragher and Ansons (2000). Response variability in the visual field: comparison of optic
// neuritis, glaucoma, ocular hypertension, and normal eyes. Investigative Ophthalmology & Visual Science 41, 417-421.
// Minka (2001). Expectation propagation for approximate Bayesian inference. Uncertainty in Artificial Intelligence 17.
import type { FieldSettings } from '../../model/procedure-settings.js';
import { BOUND_SHARE, nearestLevel, TIE } from '../bayesian/grid.js';
import { joint, thresholdBelief } from '../joint/steps.js';
import type { JointSteps, Probe, ThresholdBelief } from '../joint/steps.js';
import { fieldAfter, posteriorAt, priorField } from './belief.js';
import type { FieldBelief } from './belief.js';

/** The blind spot is no part of the result, so it has no more trials than this. */
const BLIND_SPOT_TRIALS = 3;
/** So that nobody can foresee it, the next place is drawn from several. Finished places make up the `fewest`. */
const CANDIDATES = { most: 8, fewest: 3 };
/** A place should see the brightest level plainly if its threshold, less one SD, is this many dB dimmer. */
const PLAINLY_SEEN = 8;

interface RankedPlace extends Probe, ThresholdBelief {
  trialsLeft: number;
  isFinished: boolean;
}

export const fieldSteps: JointSteps<FieldSettings, FieldBelief> = {
  prior: priorField,
  learn: fieldAfter,

  assess(belief) {
    const { model, answers } = belief;
    const { procedure, conditions } = model.design;
    const { min, stopSd, maxTrials } = procedure;
    const places = belief.places.map((place, condition): RankedPlace => {
      const { weights } = posteriorAt(belief, condition);
      const { mean, sd, below, above } = thresholdBelief(model.thresholds, weights, procedure);
      const most = conditions?.[condition]?.blindSpot ? Math.min(BLIND_SPOT_TRIALS, maxTrials) : maxTrials;
      const trialsLeft = most - place.trials;
      // A place at which nothing was seen has no measured threshold, however narrow its posterior is.
      const isSettled = place.seen > 0 || (place.trials > 0 && below > BOUND_SHARE + TIE);
      const isFinished = trialsLeft <= 0 || (isSettled && sd <= stopSd + TIE);
      return { condition, level: nearestLevel(mean), mean, sd, below, above, trialsLeft, isFinished };
    });
    const unfinished = places.filter(({ isFinished }) => !isFinished);
    // A trial tends to take about 1 dB off a place's SD.
    const toCome = unfinished.reduce(
      (sum, { sd, trialsLeft }) => sum + Math.min(Math.max(sd - stopSd, 1), trialsLeft),
      0,
    );
    return {
      thresholds: places,
      candidates: unfinished.length > 0 ? candidatesAmong(places, answers.at(-1)?.condition) : [],
      progress: answers.length / (answers.length + toCome),
      seesEasiest: places.map(({ mean, sd }) => mean - sd >= min + PLAINLY_SEEN),
    };
  },
};

/** Returns the places that the next trial may go to. The last place is among them only if no other has a trial left. */
function candidatesAmong(places: readonly RankedPlace[], lastPlace?: number): RankedPlace[] {
  const allowed = places.filter(({ trialsLeft }) => trialsLeft > 0);
  const others = allowed.filter(({ condition }) => condition !== lastPlace);
  const unfinished = leastCertain(
    others.filter(({ isFinished }) => !isFinished),
    CANDIDATES.most,
  );
  const finished = leastCertain(
    others.filter(({ isFinished }) => isFinished),
    CANDIDATES.fewest - unfinished.length,
  );
  return others.length > 0 ? [...unfinished, ...finished] : allowed;
}

/** Returns so many places with the greatest SDs, and any that tie with the last of them, in the test's order. */
function leastCertain(places: readonly RankedPlace[], count: number): RankedPlace[] {
  if (count <= 0) return [];
  const least =
    Float64Array.from(places, ({ sd }) => sd)
      .sort()
      .at(-count) ?? 0;
  return places.filter(({ sd }) => sd >= least - TIE);
}

export const fieldStrategy = joint(fieldSteps);
