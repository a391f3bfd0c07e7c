// The belief about a contrast sensitivity function. Each frequency keeps the likelihood of its own answers, in bins of log
// sensitivity. The posterior of a curve is the product of what each frequency's answers say of it.
import type { CsfSettings } from '../../model/procedure-settings.js';
import type { Probe } from '../joint/steps.js';
import type { Design } from '../strategy.js';
import { BIN_WIDTH, csfModel, DEPARTURE_SD, REACH } from './model.js';
import type { CsfModel } from './model.js';

/** With no guesses or no lapses, an answer can be impossible. It is given this chance, so that some curve is always left. */
const LEAST_CHANCE = 1e-6;
/** For the same reason, no frequency's answers make one bin less likely than this, beside the likeliest. */
const LEAST_LIKELIHOOD = 1e-9;

/** The normal density of a departure from the curve, at each number of bins to three SDs either way. */
const DEPARTURES = Float64Array.from({ length: 2 * REACH + 1 }, (_, at) =>
  Math.exp(-((((at - REACH) * BIN_WIDTH) / DEPARTURE_SD) ** 2) / 2),
);

interface FrequencyEvidence {
  /** The likelihood of its answers, if its own sensitivity is in each bin. */
  ofThreshold: Float64Array;
  /** The same, if the curve is in each bin. */
  ofCurve: Float64Array;
}

export interface CsfBelief {
  model: CsfModel;
  evidence: FrequencyEvidence[];
  trials: number;
}

/** Returns the belief before the first trial. */
export function priorCsf({ procedure }: Design<CsfSettings>): CsfBelief {
  const model = csfModel(procedure);
  const none = evidenceOf(model.thresholds.map(() => 1));
  return { model, evidence: model.bins.map(() => none), trials: 0 };
}

/** Returns the belief after one answer. */
export function csfAfter({ model, evidence, trials }: CsfBelief, probe: Probe, correct: boolean): CsfBelief {
  const { ofThreshold } = evidence[probe.condition] as FrequencyEvidence;
  const likelihood = (model.chances[probe.level - model.settings.min] as Float64Array).map(
    (chance, bin) => (ofThreshold[bin] as number) * Math.max(correct ? chance : 1 - chance, LEAST_CHANCE),
  );
  return { model, evidence: evidence.with(probe.condition, evidenceOf(likelihood)), trials: trials + 1 };
}

function evidenceOf(likelihood: Float64Array): FrequencyEvidence {
  const most = Math.max(...likelihood);
  const ofThreshold = likelihood.map((value) => Math.max(value / most, LEAST_LIKELIHOOD));
  return { ofThreshold, ofCurve: withDepartures(ofThreshold) };
}

/** Returns values by bin, each smeared over its neighbours by the chances of a departure. */
function withDepartures(values: Float64Array): Float64Array {
  const smeared = new Float64Array(values.length);
  const { length } = values;
  const padded = new Float64Array(length + 2 * REACH);
  padded.set(values, REACH);
  for (let at = 0; at < DEPARTURES.length; at++) {
    const chance = DEPARTURES[at] as number;
    for (let bin = 0; bin < length; bin++)
      smeared[bin] = (smeared[bin] as number) + chance * (padded[bin + at] as number);
  }
  return smeared;
}

/** Returns the posterior weight of each of the model's curves. The weights don't add up to 1. */
export function curveWeights({ model, evidence }: CsfBelief): Float64Array {
  const weights = new Float64Array(model.curves.length).fill(1);
  for (const [condition, { ofCurve }] of evidence.entries())
    multiplyByBin(weights, model.bins[condition] as Uint16Array, ofCurve);
  return weights;
}

/** Returns each frequency's posterior over the bins: what the other frequencies predict, times its own likelihood. */
export function frequencyPosteriors(belief: CsfBelief): Float64Array[] {
  const weights = curveWeights(belief);
  return belief.evidence.map(({ ofThreshold, ofCurve }, condition) => {
    const binned = sumByBin(weights, belief.model.bins[condition] as Uint16Array, ofCurve.length);
    const predicted = withDepartures(binned.map((weight, bin) => weight / (ofCurve[bin] as number)));
    const posterior = predicted.map((weight, bin) => weight * (ofThreshold[bin] as number));
    const total = posterior.reduce((sum, weight) => sum + weight);
    return posterior.map((weight) => weight / total);
  });
}

/** Multiplies each curve's weight, in place, by the factor of its bin. */
function multiplyByBin(weights: Float64Array, bins: Uint16Array, factors: Float64Array): void {
  for (let curve = 0; curve < weights.length; curve++)
    weights[curve] = (weights[curve] as number) * (factors[bins[curve] as number] as number);
}

/** Returns the total weight of the curves in each bin. */
function sumByBin(weights: Float64Array, bins: Uint16Array, length: number): Float64Array {
  const totals = new Float64Array(length);
  for (let curve = 0; curve < weights.length; curve++) {
    const bin = bins[curve] as number;
    totals[bin] = (totals[bin] as number) + (weights[curve] as number);
  }
  return totals;
}
