// One trial as the engine chooses it, and the participant's response to it. script.ts says what it shows and asks.
import type { Stimulus } from '../image-set.js';
import type { Companion } from './companions.js';
import type { Condition, Offset } from './test.js';

/** What a procedure wants shown next. */
export interface Choice {
  stimulus: Stimulus;
  /** Which staircase, and its reversals so far. */
  staircase: { index: number; reversals: number } | null;
  /** The number of trials in the test, if that is fixed. */
  total: number | null;
}

/** What an answer did to a procedure, named as the log names it. */
export type Milestone = 'hit_floor' | 'hit_ceiling' | 'reached_maximum_floor_ceiling_hits' | 'reversal';

export const CATCH_KINDS = ['blank', 'easy'] as const;
export type CatchKind = (typeof CATCH_KINDS)[number];

export interface Trial extends Choice {
  /** Counted from 1. The number of a trial that was ignored, or is to be repeated, is used again. */
  question: number;
  /** The wait before this trial's onset. */
  gapMs: number;
  /** Counted from 1; null without a secondary task. */
  secondaryImage: number | null;
  condition: Condition | null;
  /** Null for a real trial. A blank's stimulus has an empty level and name, and nothing is drawn for it. */
  catch: CatchKind | null;
  /** Where the stimulus is, counted from 1. Absent in a test with no alternatives. */
  alternative?: number;
  /** Absent in a test with neither a reference nor extras. */
  companions?: Companion[];
}

/** Buttons are counted from 1. Tests with a secondary task give `secondaryButton` too, and a `touch` says where it fell. */
export type Response = (
  | { kind: 'press'; button: number; reactionMs: number; secondaryButton?: number; touch?: Offset }
  | { kind: 'timeout' }
) & {
  /** The stimulus, or a companion, was shown for the wrong time. */
  inexact?: true;
};

/** What the participant says of the timeouts that paused a test: that they were watching, or that they looked away. */
export type PauseReply = { kind: 'watching' } | { kind: 'away' };

export type Verdict = 'correct' | 'incorrect' | 'timeout' | 'ignored';
