import type { Choice, Milestone } from '../model/trial.js';
import type { Harder } from '../scale.js';
import type { Sampler } from './sampler.js';

/**
 * A way of choosing levels for one condition, which knows nothing of any other. `interleaved` makes a `Strategy` of it.
 * No method changes the `State` that it is given.
 */
export interface Steps<Settings, State> {
  /** Returns the state before the first trial. */
  begin(settings: Settings, harder: Harder, sampler: Sampler): State;
  /** Returns how far it has come, from 0 to 1. That never falls, and is 1 only when the procedure is over. */
  done(state: State): number;
  /** Returns what to show next, or null if the image set has nothing at the level. */
  choose(state: State, sampler: Sampler): Choice | null;
  /** Returns the state after an answer that counts, and what the log should say of the change. */
  update(state: State, choice: Choice, correct: boolean): { state: State; milestones: Milestone[] };
  /**
   * Returns the state after a trial that doesn't count. With a sampler, that trial is to be asked again with a fresh
   * stimulus. A procedure that plans no trials ahead leaves this out.
   */
  setAside?(state: State, sampler: Sampler | null): State;
  /** Tells whether a level could be presented. It is false only for one that certainly can't be. */
  mayShow(settings: Settings, level: string): boolean;
  /** Returns the level of an easy catch trial, or null if the levels have no order. */
  easiest(settings: Settings, harder: Harder): string | null;
}
