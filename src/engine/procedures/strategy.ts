// Who picks the next condition and level. It is all that the player loads of a procedure, so it imports no zod.
import type { ProcedureSettings } from '../model/procedure-settings.js';
import type { Test } from '../model/test.js';
import type { Choice, Milestone } from '../model/trial.js';
import { pickOne } from '../random.js';
import type { Samplers } from './sampler.js';
import type { Steps } from './steps.js';

/** The parts of a test that a strategy may read. */
export interface Design<Settings> extends Pick<Test, 'harder' | 'conditions' | 'distanceCm' | 'ppi'> {
  procedure: Settings;
}

/** A trial as a strategy picks it. `condition` is an index into the test's conditions, and is 0 if it has none. */
export interface NextTrial {
  condition: number;
  choice: Choice;
}

/** A way of choosing the real trials of a whole test. `State` is plain data, and no method changes it. */
export interface Strategy<Settings = ProcedureSettings, State = unknown> extends Pick<
  Steps<Settings, never>,
  'mayShow' | 'easiest'
> {
  /** Returns the state before the first trial. */
  begin(design: Design<Settings>, samplers: Samplers): State;
  /** Returns how far the test has come, from 0 to 1. That never falls, and is 1 only when the test is over. */
  done(state: State): number;
  /** Returns the next trial of a test that is not over, or null if the image set has nothing at its level. */
  next(state: State, samplers: Samplers): NextTrial | null;
  /** Returns the state after an answer that counts, and what the log should say of the change. */
  update(state: State, trial: NextTrial, correct: boolean): { state: State; milestones: Milestone[] };
  /** Returns the state after a trial that doesn't count. With samplers, it is asked again with a fresh stimulus. */
  setAside(state: State, trial: NextTrial, samplers: Samplers | null): State;
  /** Tells whether a condition's easiest level should be seen plainly. Without this, one correct answer there is enough. */
  seesEasiest?(state: State, condition: number): boolean;
}

/** One condition's own run of a procedure, and the image set that it samples if that is not the test's. */
export interface ConditionState<State> {
  state: State;
  set: string | undefined;
}

/**
 * Returns the strategy that runs these steps separately for each condition. Each trial goes to one of the conditions
 * that are not yet over, chosen evenly at random.
 */
export function interleaved<Settings, State>(
  steps: Steps<Settings, State>,
): Strategy<Settings, readonly ConditionState<State>[]> {
  const at = (all: readonly ConditionState<State>[], index: number) => all[index] as ConditionState<State>;
  return {
    begin: ({ procedure, harder, conditions = [undefined] }, samplers) =>
      conditions.map((condition) => ({
        state: steps.begin(procedure, harder ?? 'lower', samplers.of(condition?.images)),
        set: condition?.images,
      })),

    done: (all) => all.reduce((sum, { state }) => sum + steps.done(state), 0) / all.length,

    next(all, samplers) {
      const running = [...all.keys()].filter((index) => steps.done(at(all, index).state) < 1);
      const condition = pickOne(running, samplers.random) ?? 0;
      const { state, set } = at(all, condition);
      const choice = steps.choose(state, samplers.of(set));
      if (!choice) return null;
      return { condition, choice: { ...choice, total: choice.total && choice.total * all.length } };
    },

    update(all, { condition, choice }, correct) {
      const before = at(all, condition);
      const { state, milestones } = steps.update(before.state, choice, correct);
      return { state: all.with(condition, { ...before, state }), milestones };
    },

    setAside(all, { condition }, samplers) {
      if (!steps.setAside) return all;
      const { state, set } = at(all, condition);
      return all.with(condition, { state: steps.setAside(state, samplers && samplers.of(set)), set });
    },

    mayShow: (settings, level) => steps.mayShow(settings, level),
    easiest: (settings, harder) => steps.easiest(settings, harder),
  };
}
