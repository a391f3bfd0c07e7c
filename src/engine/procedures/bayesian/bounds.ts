// Whether a threshold lies beyond the range. A posterior on the range alone can't say: it piles up at the end, and grows
// narrower with every answer that points past it. So the same answers are weighed again, on a wider range of thresholds.
import type { GridSettings } from '../../model/procedure-settings.js';
import { endsOf } from '../../scale.js';
import type { Harder } from '../../scale.js';
import type { CountedTrial, Estimate, RangeEnd } from '../procedure.js';
import { beliefAfter, priorBelief } from './grid.js';
import type { Belief } from './grid.js';

/** A result is a bound if over this share of the wider posterior lies past one end. */
const BOUND_SHARE = 1 / 2;
/** Short of that, it is near the limit if over this share does. */
const NEAR_LIMIT_SHARE = 1 / 5;
/** A test with a prior has come to an end of its range if its estimate is within this many SDs of it. */
const SDS_FROM_END = 3;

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
): Pick<Estimate, 'bound' | 'nearLimit'> {
  const { end, share } = shareBeyondRange(settings, harder, trials);
  const stoppedShort =
    settings.prior !== undefined && Math.abs(mean - levelOfEnd(settings, harder, end)) > SDS_FROM_END * sd;
  if (share > BOUND_SHARE && !stoppedShort) return { bound: end, nearLimit: null };
  return { bound: null, nearLimit: share > NEAR_LIMIT_SHARE ? end : null };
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

/** Returns the end that the threshold is likelier to lie beyond, and the share of the wider posterior that lies there. */
function shareBeyondRange(
  settings: GridSettings,
  harder: Harder,
  trials: readonly CountedTrial[],
): { end: RangeEnd; share: number } {
  let belief = priorBelief(widened(settings), harder);
  for (const { level, verdict } of trials) belief = beliefAfter(belief, Number(level), verdict === 'correct');
  const { grid, posterior } = belief;
  const cellsBeyond = (settings.min - grid.min) * grid.shapes;
  const total = (cells: Float64Array) => cells.reduce((sum, share) => sum + share, 0);
  const below = total(posterior.subarray(0, cellsBeyond));
  const above = total(posterior.subarray(-cellsBeyond));
  const isPastHardest = harder === 'lower' ? below > above : above > below;
  return { end: isPastHardest ? 'floor' : 'ceiling', share: Math.max(below, above) };
}

/** Returns the level at one end of the range. */
export function levelOfEnd(settings: GridSettings, harder: Harder, end: RangeEnd): number {
  const { hardest, easiest } = endsOf(settings, harder);
  return end === 'floor' ? hardest : easiest;
}
