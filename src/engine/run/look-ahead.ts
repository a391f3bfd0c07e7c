// What the player must decode before it is needed.
import type { Stimulus } from '../image-set.js';
import type { Verdict } from '../model/trial.js';
import type { Strategy } from '../procedures/strategy.js';
import { advanceRun } from './loop.js';
import type { StimulusRun } from './loop.js';
import { responseFor } from './responses.js';

/** Returns the stimuli that may be shown after the current trial, with the likeliest first. */
export function possibleNextStimuli(strategy: Strategy, run: StimulusRun): Stimulus[] {
  const { test, trial } = run;
  if (!trial) return [];
  const verdicts: Verdict[] = test.secondary ? ['correct', 'incorrect', 'ignored'] : ['correct', 'incorrect'];
  const responses = verdicts.map((verdict) => responseFor(test, trial, verdict));
  if (test.repeatInexact) responses.push({ kind: 'timeout', inexact: true });
  return responses
    .map((response) => advanceRun(strategy, run, response).run.trial)
    .filter((next) => next !== null)
    .filter((next) => next.catch !== 'blank')
    .map((next) => next.stimulus);
}
