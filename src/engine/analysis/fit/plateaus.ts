// Whether the answers level off where the function must: at the guess rate, and near 100%.
import {
  flatLogLikelihood,
  hardestFirst,
  highestMaximum,
  MAX_LAPSE,
  nearestMaximum,
  shareCorrect,
  USUAL_LIMITS,
} from './likelihood.js';
import type { CurveParameters, FitModel, ParameterEstimate, TrialBlock } from './likelihood.js';

/**
 * A floor or ceiling may be this far from what the function allows. That moves a threshold little, and nobody keeps to
 * the model exactly, so without it enough trials would contradict any function.
 */
const TOLERANCE = 0.05;
const TOLERATED_LAPSES: LapseRange = [0, MAX_LAPSE + TOLERANCE];
/** A plateau must gain this much in log likelihood: half of chi-squared's 2.5% point, on 1 degree. */
const MIN_GAIN = 2.51;

type LapseRange = [least: number, most: number];

/** A run of levels at one end, where the answers level off at a share that the function doesn't allow. */
export interface StrayPlateau {
  end: 'hardest' | 'easiest';
  /** Its levels, from hard to easy. */
  blocks: TrialBlock[];
  share: number;
}

/**
 * Returns the plateau that most contradicts the function, or null if none does. Each run of the hardest levels is tried
 * as the floor, and each run of the easiest as the ceiling. One contradicts the function if it explains the answers far
 * better than any floor and ceiling within the tolerance, and than a flat line.
 */
export function strayPlateau(
  blocks: readonly TrialBlock[],
  model: FitModel,
  estimate: ParameterEstimate,
): StrayPlateau | null {
  const candidates = candidatePlateaus(blocks, model, estimate);
  const best = Math.max(...candidates.map(({ logLikelihood }) => logLikelihood));
  const beats = (logLikelihood: number) => best - logLikelihood > MIN_GAIN;
  if (!beats(estimate.logLikelihood) || !beats(flatLogLikelihood(blocks))) return null;
  const contradicts = [-TOLERANCE, 0, TOLERANCE].every((error) => {
    const tolerated = modelWith(model, Math.max(model.guess + error, 0), TOLERATED_LAPSES);
    return beats(highestMaximum(blocks, tolerated).logLikelihood);
  });
  if (!contradicts) return null;
  // Of the runs that do about equally well, the longest tells the reader most.
  return candidates
    .filter(({ logLikelihood }) => best - logLikelihood < 0.5)
    .reduce((longest, other) => (other.blocks.length > longest.blocks.length ? other : longest));
}

/** Returns each run of levels at either end that is beyond the tolerance, with the likelihood of a function that takes it. */
function candidatePlateaus(
  blocks: readonly TrialBlock[],
  model: FitModel,
  { point: [middle, logScale, lapse] }: ParameterEstimate,
): (StrayPlateau & { logLikelihood: number })[] {
  const ordered = hardestFirst(blocks);
  const candidates = [];
  for (let split = 1; split < ordered.length; split++) {
    const harder = ordered.slice(0, split);
    const easier = ordered.slice(split);
    const floor = shareCorrect(harder);
    const ceiling = shareCorrect(easier);
    if (floor >= ceiling) continue;

    // One search starts from the function that was fitted, and one from a rise between the two runs.
    const from = Math.max(harder.at(-1)?.x ?? 0, USUAL_LIMITS.lowest[0]);
    const to = Math.min(easier[0]?.x ?? 1, USUAL_LIMITS.highest[0]);
    const rise = Math.max(Math.log(to - from), USUAL_LIMITS.lowest[1]);
    const likelihoodWith = (guess: number, lapses: LapseRange) => {
      const freed = modelWith(model, guess, lapses);
      const ownLapse = Math.max(lapse, lapses[0]);
      const starts: CurveParameters[] = [
        [middle, logScale, ownLapse],
        [(from + to) / 2, rise, ownLapse],
      ];
      return Math.max(...starts.map((start) => nearestMaximum(blocks, freed, start, 1e-2).logLikelihood));
    };
    if (Math.abs(floor - model.guess) > TOLERANCE)
      candidates.push({
        end: 'hardest' as const,
        blocks: harder,
        share: floor,
        logLikelihood: likelihoodWith(floor, TOLERATED_LAPSES),
      });
    if (1 - ceiling > TOLERATED_LAPSES[1] && ceiling > model.guess)
      candidates.push({
        end: 'easiest' as const,
        blocks: easier,
        share: ceiling,
        logLikelihood: likelihoodWith(model.guess, [1 - ceiling, 1 - ceiling]),
      });
  }
  return candidates;
}

function modelWith({ sigmoid }: FitModel, guess: number, [least, most]: LapseRange): FitModel {
  const { lowest, highest } = USUAL_LIMITS;
  return {
    sigmoid,
    guess,
    limits: { lowest: [lowest[0], lowest[1], least], highest: [highest[0], highest[1], most] },
  };
}
