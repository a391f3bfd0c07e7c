// What a trial shows at each refresh, counted from its onset. Every change is placed from the onset, never from the
// change before it, so a late frame delays nothing that follows.
import type { Test } from '../../engine/model/test.js';
import { SECONDARY_DELAY_MS } from '../../engine/run/responses.js';

export interface Schedule {
  /** How long the stimulus should show, or null for until the answer. */
  askedMs: number | null;
  /** The first refresh without the stimulus. This and the next two may be Infinity. */
  offsetAt: number;
  /** The first refresh after the response window. */
  closeAt: number;
  /** The first refresh at which an answer can be given: the secondary one, if the test has that task. */
  buttonsAt: number;
  /** The index of the movie frame due at a refresh before the offset. */
  frameAt: (refresh: number) => number;
}

/** The whole number of refreshes nearest to a duration. An exact half rounds up, whatever floating point does. */
export function refreshesIn(ms: number, periodMs: number): number {
  return Math.round(ms / periodMs + 1e-4);
}

/** `movieFrames` is null for a still. */
export function scheduleOf(test: Test, movieFrames: number | null, periodMs: number): Schedule {
  const { timing, movie } = test;
  const at = (ms: number) => refreshesIn(ms, periodMs);
  const movieMs = movieFrames === null || movie.loop ? Infinity : movieFrames * movie.frameMs;
  const askedMs = Math.min(timing.stimulusMs ?? Infinity, movieMs);
  const offsetAt = Math.max(1, at(askedMs));
  return {
    askedMs: askedMs === Infinity ? null : askedMs,
    offsetAt,
    closeAt: Math.max(1, at(timing.responseWindowMs ?? Infinity)),
    buttonsAt: test.secondary ? offsetAt + at(SECONDARY_DELAY_MS) : at(timing.buttonDelayMs),
    frameAt(refresh) {
      if (movieFrames === null || refresh === 0) return 0;
      // The last frame whose own start, rounded as `at` rounds it, is not after this refresh.
      const frame = Math.floor(((refresh + 0.5 - 2e-4) * periodMs) / movie.frameMs);
      return movie.loop ? frame % movieFrames : Math.min(frame, movieFrames - 1);
    },
  };
}
