// What a test's catch trials say of its answers.
import { isCounted } from '../log/test-log.js';
import type { LoggedTrial } from '../log/test-log.js';
import type { CatchKind } from '../model/trial.js';
import { count } from '../words.js';

/** Perimeters call a field unreliable when its share of false positives, or of false negatives, is over these. */
const MAX_FAILED_SHARE = { blank: 0.15, easy: 0.33 };

export interface Reliability extends Record<CatchKind, { shown: number; failed: number }> {
  /** Null if there was no catch trial. */
  reliable: boolean | null;
}

/**
 * Tells whether this is a catch trial that was failed. A blank trial is failed by any press, and an easy trial by
 * anything but the correct press.
 */
export function failedCatch(trial: LoggedTrial): boolean {
  return (
    trial.catch !== null &&
    isCounted(trial) &&
    trial.verdict !== (trial.catch === 'blank' ? 'timeout' : 'correct')
  );
}

/** Counts the catch trials of each kind that were shown and failed, and judges whether the test is reliable. */
export function reliabilityOf(trials: readonly LoggedTrial[]): Reliability {
  const counts = { blank: { shown: 0, failed: 0 }, easy: { shown: 0, failed: 0 } };
  for (const trial of trials) {
    if (trial.catch === null || !isCounted(trial)) continue;
    counts[trial.catch].shown++;
    counts[trial.catch].failed += Number(failedCatch(trial));
  }
  // Anyone can make one mistake, so a single failure always passes.
  const passes = (kind: CatchKind) =>
    counts[kind].failed <= Math.max(1, MAX_FAILED_SHARE[kind] * counts[kind].shown + 1e-9);
  return {
    ...counts,
    reliable: counts.blank.shown + counts.easy.shown === 0 ? null : passes('blank') && passes('easy'),
  };
}

/** Describes the failed catch trials: `1 of 4 blanks pressed, 0 of 3 easy trials missed`. */
export function failuresText({ blank, easy }: Reliability): string {
  const kinds = [
    blank.shown > 0 && `${blank.failed} of ${count(blank.shown, 'blank')} pressed`,
    easy.shown > 0 && `${easy.failed} of ${count(easy.shown, 'easy trial')} missed`,
  ];
  return kinds.filter(Boolean).join(', ');
}
