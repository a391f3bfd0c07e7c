// The ways in which a log can break the rules of any Bayesian procedure.
import type { CheckedTrial, RuleViolation } from '../procedure.js';

export const ENDS_TOO_SOON: RuleViolation<never> = {
  trial: null,
  at: 'test_finished',
  message: 'The test finishes here, but should go on',
};

/** Returns the violation for a trial that comes after the procedure is over. */
export function comesTooLate<Trial>(trial: Trial): RuleViolation<Trial> {
  return { trial, at: 'next_question', message: 'It should have ended before this trial' };
}

/** Returns a violation if a trial is not at the level that was `due`. One whose level is unknown passes. */
export function wrongLevel<Trial extends CheckedTrial>(
  trial: Trial,
  due: string,
): RuleViolation<Trial> | null {
  if (trial.level === null || trial.level === due) return null;
  return { trial, at: 'presented_image', message: `The level should be ${due}, not ${trial.level}` };
}
