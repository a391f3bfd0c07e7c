// A fit as the library exports it. Scripts written for 0.2.0 count on its width being a number, and may name `too-steep`.
import * as engine from './engine/analysis/fit/fit.js';
import type { NoFit } from './engine/analysis/fit/no-fit.js';

export interface LibraryFit extends engine.Fit {
  /** The levels that the function takes to rise from 5% to 95%. It is NaN if that is unknown, which JSON writes as null. */
  width: number;
}

export type LibraryFitResult =
  | { fit: LibraryFit; noFit: null }
  | { fit: null; noFit: { code: NoFit['code'] | 'too-steep'; message: string } };

/** Fits a psychometric function to the counts at each level, or returns the reason that there is no fit. */
export function fitLevels(...given: Parameters<typeof engine.fitLevels>): LibraryFitResult {
  const { fit, noFit } = engine.fitLevels(...given);
  return fit ? { fit: { ...fit, width: fit.width ?? NaN }, noFit } : { fit, noFit };
}
