// The belief about a visual field, kept by expectation propagation (Minka 2001). Each place keeps the exact likelihood of
// its own answers. To the other places it passes on only a Gaussian message that has the same effect on its own z.
import type { FieldSettings } from '../../model/procedure-settings.js';
import { sum } from '../../statistics.js';
import type { Probe } from '../joint/steps.js';
import type { Design } from '../strategy.js';
import { chanceOfSeeing, COPY_CHANCE, fieldModel } from './model.js';
import type { FieldModel, LonePrior } from './model.js';

/** After each answer, so many other places have their messages worked out again, in rotation. */
const REFRESHED_PLACES = 2;
/**
 * A model whose `typical` is too low is sure of wrong thresholds. So the last few `answers` at levels near it or dimmer
 * are watched. Each points to a threshold a `lean` above its level if it was seen, and as far below if not. If on average
 * they point over a `margin` above `typical`, that rises by a `step`. All of these but the first are in dB.
 */
const RAISING = { answers: 16, near: 5, lean: 7, margin: 5, step: 3 };
/** The prior's density never falls below this power of e, which saves working out its far tails. */
const LEAST_EXPONENT = -20;
const LEAST_DENSITY = Math.exp(LEAST_EXPONENT);

export interface FieldPlace {
  trials: number;
  /** How many of them were seen. */
  seen: number;
  /** Of its own answers, at each of the model's thresholds. */
  likelihood: number[];
  /** Its message, as a Gaussian's precision and its mean times that. */
  precision: number;
  pull: number;
  /** Its posterior when that message was worked out, which adds up to 1. Absent before its first answer. */
  posterior?: number[];
}

interface FieldAnswer extends Probe {
  seen: boolean;
}

export interface FieldBelief {
  model: FieldModel;
  places: FieldPlace[];
  /** The Gaussian on the z of all places, with every message in it. */
  means: number[];
  covariance: Float64Array;
  answers: FieldAnswer[];
}

/** One place's posterior, as a weight for each of the model's thresholds. */
interface PlacePosterior {
  weights: number[];
  /** The part of each weight that comes from the Gaussian. */
  shared: number[];
  /** What the other places predict of its z. */
  predicted: { mean: number; variance: number };
}

/** Returns the belief before the first trial. */
export function priorField(design: Design<FieldSettings>, typical = design.procedure.typical): FieldBelief {
  const model = fieldModel(design, typical);
  const { means, covariance, thresholds } = model;
  const unseen = { trials: 0, seen: 0, likelihood: thresholds.map(() => 1), precision: 0, pull: 0 };
  return {
    model,
    places: means.map(() => unseen),
    means: means.slice(),
    covariance: covariance.slice(),
    answers: [],
  };
}

/**
 * Returns a place's posterior, which is its prior times the likelihood of its own answers. That prior mixes the lone one,
 * its neighbours' posteriors, and what the Gaussian predicts.
 */
export function posteriorAt(
  { model, places, means, covariance }: FieldBelief,
  index: number,
): PlacePosterior {
  const { z, widths } = model;
  const { likelihood, precision, pull } = places[index] as FieldPlace;
  const withOwn = covariance[index * places.length + index] as number;
  const variance = 1 / (1 / withOwn - precision);
  const mean = variance * ((means[index] as number) / withOwn - pull);

  const shared = z.slice();
  let total = 0;
  for (let cell = 0; cell < z.length; cell++) {
    const away = (z[cell] as number) - mean;
    const exponent = (-away * away) / (2 * variance);
    const density = exponent > LEAST_EXPONENT ? Math.exp(exponent) : LEAST_DENSITY;
    total += shared[cell] = density * (widths[cell] as number);
  }
  const lone = model.lonePriors[index] as LonePrior;
  const weights = lone.weights.slice();
  const neighbours = model.neighbours[index] as number[];
  const copyChance = ((1 - lone.chance) * COPY_CHANCE) / neighbours.length;
  let sharedChance = 1 - lone.chance;
  for (const neighbour of neighbours) {
    const { posterior } = places[neighbour] as FieldPlace;
    if (!posterior) continue;
    sharedChance -= copyChance;
    for (let cell = 0; cell < z.length; cell++)
      weights[cell] = (weights[cell] as number) + copyChance * (posterior[cell] as number);
  }
  for (let cell = 0; cell < z.length; cell++) {
    const fit = likelihood[cell] as number;
    shared[cell] = (sharedChance * fit * (shared[cell] as number)) / total;
    weights[cell] = (shared[cell] as number) + fit * (weights[cell] as number);
  }
  return { weights, shared, predicted: { mean, variance } };
}

/** Returns the belief after one answer. */
export function fieldAfter(before: FieldBelief, probe: Probe, seen: boolean): FieldBelief {
  const { places, answers, means, covariance } = before;
  const answer = { ...probe, seen };
  const belief = {
    ...before,
    places: [...places],
    answers: [...answers, answer],
    means: means.slice(),
    covariance: covariance.slice(),
  };
  addAnswer(belief, answer);
  renewMessage(belief, probe.condition);
  for (let turn = 0; turn < REFRESHED_PLACES; turn++)
    renewMessage(belief, (REFRESHED_PLACES * answers.length + turn) % places.length);
  return isBetterThanTypical(belief) ? withHigherTypical(belief) : belief;
}

/** Tells whether the latest answers show an eye that is better than the model's `typical` allows. */
function isBetterThanTypical({ model: { typical, design }, answers }: FieldBelief): boolean {
  const latest = answers.filter(({ level }) => level >= typical - RAISING.near).slice(-RAISING.answers);
  const excess = sum(
    latest.map(({ level, seen }) => level + (seen ? RAISING.lean : -RAISING.lean) - typical),
  );
  const hasRoom = typical < design.procedure.max;
  return hasRoom && latest.length === RAISING.answers && excess > RAISING.margin * RAISING.answers;
}

/** Returns the belief that the same answers give under a higher `typical`. */
function withHigherTypical({ model, answers }: FieldBelief): FieldBelief {
  const belief = { ...priorField(model.design, model.typical + RAISING.step), answers };
  for (const answer of answers) addAnswer(belief, answer);
  for (const index of belief.places.keys()) renewMessage(belief, index);
  return belief;
}

/** Changes a belief in place, so that a place's likelihood takes in one more answer. */
function addAnswer({ model, places }: FieldBelief, { condition, level, seen }: FieldAnswer): void {
  const place = places[condition] as FieldPlace;
  const likelihood = model.thresholds.map((threshold, cell) => {
    const chance = chanceOfSeeing(model, threshold, level);
    return (place.likelihood[cell] as number) * (seen ? chance : 1 - chance);
  });
  places[condition] = { ...place, likelihood, trials: place.trials + 1, seen: place.seen + Number(seen) };
}

/**
 * Changes a belief in place, so that the Gaussian has the mean and variance that one place's posterior gives its z. As
 * far as the place is a lone one or a copy, its answers say nothing of z. No message may widen the Gaussian.
 */
function renewMessage(belief: FieldBelief, index: number): void {
  const { model, places, means, covariance } = belief;
  const place = places[index] as FieldPlace;
  if (place.trials === 0) return;
  const { weights, shared, predicted } = posteriorAt(belief, index);
  let total = 0;
  let first = 0;
  let second = 0;
  weights.forEach((weight, cell) => {
    const part = shared[cell] as number;
    const away = (model.z[cell] as number) - predicted.mean;
    total += weight;
    first += part * away;
    // A cell's own width counts, or a posterior that lay in one cell would have no variance.
    second +=
      part * (away ** 2 + (model.widths[cell] as number) ** 2 / 12) + (weight - part) * predicted.variance;
  });
  const shift = first / total;
  const variance = Math.min(second / total - shift ** 2, predicted.variance);
  const precision = 1 / variance - 1 / predicted.variance;
  const pull = (predicted.mean + shift) / variance - predicted.mean / predicted.variance;

  // One changed message changes the Gaussian by a rank-one update.
  const gained = precision - place.precision;
  const { length } = places;
  const column = covariance.slice(index * length, (index + 1) * length);
  const scale = 1 + gained * (column[index] as number);
  const step = (pull - place.pull - gained * (means[index] as number)) / scale;
  for (let row = 0, cell = 0; row < length; row++) {
    const link = column[row] as number;
    const factor = (link * gained) / scale;
    means[row] = (means[row] as number) + step * link;
    for (let at = 0; at < length; at++, cell++)
      covariance[cell] = (covariance[cell] as number) - factor * (column[at] as number);
  }
  places[index] = {
    ...place,
    precision,
    pull,
    posterior: weights.map((weight) => weight / total),
  };
}
