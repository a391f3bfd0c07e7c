// The up-down staircase of section 4.2 of the PsyPad manual. Lower levels are harder.
import type { StaircaseRule, StaircaseSettings } from '../config/types.js';
import type { Mark, Procedure } from './procedure.js';

export interface Staircase {
  rule: StaircaseRule;
  level: number;
  /** The run of equal answers since the last move. */
  run: { correct: boolean; length: number };
  lastMove: 'up' | 'down' | null;
  reversals: number;
  floorHits: number;
  ceilingHits: number;
  finished: boolean;
}

export function beginStaircase(rule: StaircaseRule): Staircase {
  const run = { correct: false, length: 0 };
  return {
    rule,
    level: rule.start,
    run,
    lastMove: null,
    reversals: 0,
    floorHits: 0,
    ceilingHits: 0,
    finished: false,
  };
}

/** A staircase after one answer at its current level. A timeout is a wrong answer. */
export function stepStaircase(before: Staircase, correct: boolean): { staircase: Staircase; marks: Mark[] } {
  const { rule } = before;
  const staircase = { ...before };
  const marks: Mark[] = [];

  // 1. Too many correct answers at the minimum, or wrong ones at the maximum, end it with no reversal.
  if (correct && staircase.level === rule.min) {
    staircase.floorHits++;
    marks.push('hit_floor');
  }
  if (!correct && staircase.level === rule.max) {
    staircase.ceilingHits++;
    marks.push('hit_ceiling');
  }
  if (Math.max(staircase.floorHits, staircase.ceilingHits) >= rule.limitHits) {
    staircase.finished = true;
    marks.push('reached_maximum_floor_ceiling_hits');
    return { staircase, marks };
  }

  // 2. Nothing more happens until the run of equal answers is long enough.
  staircase.run = { correct, length: before.run.correct === correct ? before.run.length + 1 : 1 };
  if (staircase.run.length < (correct ? rule.correctToHarder : rule.wrongToEasier))
    return { staircase, marks };

  // 3. A move against the last one makes this trial a reversal. The last reversal ends it.
  staircase.lastMove = correct ? 'down' : 'up';
  if (before.lastMove !== null && before.lastMove !== staircase.lastMove) {
    staircase.reversals++;
    marks.push('reversal');
  }
  const step = rule.steps[staircase.reversals];
  if (step === undefined) {
    staircase.finished = true;
    return { staircase, marks };
  }

  // 4. The move. One that the limits cancel still counts as a move.
  staircase.level = Math.min(rule.max, Math.max(rule.min, before.level + (correct ? -step : step)));
  staircase.run = { correct, length: 0 };
  return { staircase, marks };
}

/** One or more staircases, interleaved at random. */
export const staircases: Procedure<StaircaseSettings, readonly Staircase[]> = {
  begin: (settings) => settings.staircases.map(beginStaircase),

  choose(all, dealer) {
    const running = all.filter((staircase) => !staircase.finished);
    const chosen = running[running.length > 1 ? dealer.random.below(running.length) : 0];
    if (!chosen) return 'finished';
    const stimulus = dealer.deal(String(chosen.level));
    if (!stimulus) return 'missing';
    return { stimulus, staircase: { index: all.indexOf(chosen), reversals: chosen.reversals }, total: null };
  },

  update(all, choice, correct) {
    const index = choice.staircase?.index ?? 0;
    const { staircase, marks } = stepStaircase(all[index] as Staircase, correct);
    return { progress: all.with(index, staircase), marks };
  },

  ignore: (all) => all,
};
