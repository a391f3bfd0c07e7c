// Whether a threshold lies beyond the range. A posterior on the range alone can't say: it piles up at the end, and grows
// narrower with every answer that points past it. So the same answers are weighed again, on a wider range of thresholds.
import type { GridSettings } from '../../model/procedure-settings.js';
import { endsOf } from '../../scale.js';
import type { Harder } from '../../scale.js';
import type { LevelRange } from '../drawn-levels.js';
import { NO_ESTIMATE } from '../procedure.js';
import type { CountedTrial, Estimate, RangeEnd } from '../procedure.js';
import { beliefAfter, BOUND_SHARE, priorBelief } from './grid.js';
import type { Belief } from './grid.js';

/** A result that is no bound is near the limit if over this share of its posterior lies past one end. */
const NEAR_LIMIT_SHARE = 1 / 5;
/** A test with a prior has come to an end of its range if its estimate is within this many SDs of it. */
const SDS_FROM_END = 3;

type RangeVerdict = Pick<Estimate, 'bound' | 'nearLimit'>;

interface SharesBeyond {
  below: number;
  above: number;
}

/**
 * Returns the end that a finished test's threshold lies beyond, as `bound`, or may well lie beyond, as `nearLimit`.
 * A narrow prior can stop a test far from either end. Its few answers may then not rule an end out, but nor do they show
 * that the threshold is past it, so that is no bound.
 */
export function judgeRange(
  settings: GridSettings,
  harder: Harder,
  trials: readonly CountedTrial[],
  { mean, sd }: Belief,
): RangeVerdict {
  const judged = judgeShares(sharesBeyondRange(settings, harder, trials), harder);
  const { bound } = judged;
  const stoppedShort =
    bound && settings.prior && Math.abs(mean - levelOfEnd(settings, harder, bound)) > SDS_FROM_END * sd;
  return stoppedShort ? { bound: null, nearLimit: bound } : judged;
}

/** Returns what follows from the chances that a threshold lies below the range, and above it. */
export function judgeShares({ below, above }: SharesBeyond, harder: Harder): RangeVerdict {
  const isPastHardest = harder === 'lower' ? below > above : above > below;
  const end = isPastHardest ? 'floor' : 'ceiling';
  const share = Math.max(below, above);
  if (share > BOUND_SHARE) return { bound: end, nearLimit: null };
  return { bound: null, nearLimit: share > NEAR_LIMIT_SHARE ? end : null };
}

/** Returns the estimate of a finished test from the mean and SD of its posterior. A bound has no interval. */
export function posteriorEstimate(
  belief: Pick<Belief, 'mean' | 'sd'>,
  range: LevelRange,
  harder: Harder,
  { bound, nearLimit }: RangeVerdict,
): Estimate {
  const posterior = { ...NO_ESTIMATE, threshold: belief.mean, sd: belief.sd };
  if (bound) return { ...posterior, status: 'limit', bound, boundLevel: levelOfEnd(range, harder, bound) };
  return { ...posterior, ci95: intervalOf(belief, range), status: 'complete', nearLimit };
}

/** Returns the 95% interval of a threshold, which never leaves the range. */
export function intervalOf(
  { mean, sd }: Pick<Belief, 'mean' | 'sd'>,
  { min, max }: LevelRange,
): [low: number, high: number] {
  return [Math.max(mean - 1.96 * sd, min), Math.min(mean + 1.96 * sd, max)];
}

/** Holds the wider range of each test, so that its conditions and simulated runs share one grid. */
const widerRanges = new WeakMap<GridSettings, GridSettings>();

/**
 * Returns the settings with thresholds allowed half the range past each end. They have no prior: one that was written
 * for the range gives almost no weight beyond it, and would outvote the answers of someone who saw nothing.
 */
function widened(settings: GridSettings): GridSettings {
  const { min, max, guess, spread, lapse, symmetric } = settings;
  const margin = Math.ceil((max - min) / 2);
  const wider = widerRanges.get(settings) ?? {
    min: min - margin,
    max: max + margin,
    guess,
    spread,
    lapse,
    symmetric,
  };
  widerRanges.set(settings, wider);
  return wider;
}

/** Returns the shares of the wider posterior that lie past each end of the range. */
function sharesBeyondRange(
  settings: GridSettings,
  harder: Harder,
  trials: readonly CountedTrial[],
): SharesBeyond {
  let belief = priorBelief(widened(settings), harder);
  for (const { level, verdict } of trials) belief = beliefAfter(belief, Number(level), verdict === 'correct');
  const { grid, posterior } = belief;
  const cellsBeyond = (settings.min - grid.min) * grid.shapes;
  const total = (cells: Float64Array) => cells.reduce((sum, share) => sum + share, 0);
  return { below: total(posterior.subarray(0, cellsBeyond)), above: total(posterior.subarray(-cellsBeyond)) };
}

/** Returns the level at one end of the range. */
function levelOfEnd(settings: LevelRange, harder: Harder, end: RangeEnd): number {
  const { hardest, easiest } = endsOf(settings, harder);
  return end === 'floor' ? hardest : easiest;
}
