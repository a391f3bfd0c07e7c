import type { Choice, Mark } from '../model/trial.js';
import type { Harder } from '../scale.js';
import type { Dealer } from './sampler.js';

/** A way of choosing levels: all that the player needs of a procedure. No method changes its `State`. */
export interface Steps<Settings, State> {
  begin(settings: Settings, harder: Harder, dealer: Dealer): State;
  /** How far it has come. It never falls, and is 1 only when the procedure is over. */
  done(state: State): number;
  /** Null if the image set has nothing at the level. */
  choose(state: State, dealer: Dealer): Choice | null;
  update(state: State, choice: Choice, correct: boolean): { state: State; marks: Mark[] };
  /** The trial doesn't count. With a dealer, it is to be asked again with a fresh stimulus. Absent if nothing changes. */
  setAside?(state: State, dealer: Dealer | null): State;
  /** False only for a level that it can't present. */
  mayShow(settings: Settings, level: string): boolean;
  /** The level of an easy catch trial. Null if its levels have no order. */
  easiest(settings: Settings, harder: Harder): string | null;
  /** The oldest settings format that can express these settings. */
  format(settings: Settings): number;
}
