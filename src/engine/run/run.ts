// Runs any test, with its procedure looked up in the registry. The library, `simulate` and `verify` come through here.
// The player calls the same loop, with the one strategy that it has loaded.
import type { Images } from '../image-set.js';
import { showsStimuli } from '../model/test.js';
import type { Test } from '../model/test.js';
import type { PauseReply, Response, Trial, Verdict } from '../model/trial.js';
import { procedureOf } from '../procedures/registry.js';
import { advanceRun, beginRun, replyToPause } from './loop.js';
import type { AnsweredRun, StimulusRun } from './loop.js';

export { responseFor } from './responses.js';
export type { PauseReply, Response, Trial, Verdict };

/** A running test, as a plain value. A questionnaire has no trials, so its run is over from the start. */
export type Run =
  StimulusRun | { readonly test: Test; readonly trial: null; readonly paused: false; readonly error: null };

/** Returns a test at its first trial. The same seed always gives the same trials for the same responses. */
export function start(test: Test, images: Images, seed: number): Run {
  if (!showsStimuli(test)) return { test, trial: null, paused: false, error: null };
  return beginRun(procedureOf(test.procedure).strategy, test, images, seed);
}

/** Returns the test after a response to its current trial, and what the log says of it. `run` is left as it was. */
export function answer(run: Run, response: Response): AnsweredRun {
  if (!run.trial) throw new Error('The test is over: there is no trial to answer.');
  return advanceRun(procedureOf(run.test.procedure).strategy, run, response);
}

/** Returns a `paused` test after the participant has said whether they were watching, and what the log says of that. */
export function reply(run: Run, given: PauseReply): Omit<AnsweredRun, 'verdict'> {
  if (!run.paused) throw new Error('The test is not paused: there is nothing to reply to.');
  return replyToPause(procedureOf(run.test.procedure).strategy, run, given);
}
