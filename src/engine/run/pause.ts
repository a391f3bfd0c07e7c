// When a test pauses to ask whether the participant is still there. With one button a timeout means "I saw nothing", so
// someone who has walked away would otherwise be measured as blind.
import type { Trial, Verdict } from '../model/trial.js';

/** A test that would end, or stop for a break, after at least this many timeouts in a row asks about them first. */
const FEWEST_TO_ASK_ABOUT = 3;

/** Timeouts in a row. `before` is the test as it stood at the first of them, which is the trial `from`. */
export interface TimeoutStreak<Before> {
  timeouts: number;
  from: Trial;
  before: Before;
}

/** Returns the streak after one more trial, or null if a press has broken it. Blanks neither add to it nor break it. */
export function streakAfter<Before>(
  streak: TimeoutStreak<Before> | null,
  trial: Trial,
  verdict: Verdict,
  before: Before,
): TimeoutStreak<Before> | null {
  if (trial.catch === 'blank') return streak;
  if (verdict !== 'timeout') return null;
  return streak ? { ...streak, timeouts: streak.timeouts + 1 } : { timeouts: 1, from: trial, before };
}

/** Tells whether a test pauses after so many timeouts in a row. It is `stopping` if it would end or take a break now. */
export function isPauseDue(timeouts: number, pauseAfter: number | undefined, stopping: boolean): boolean {
  if (pauseAfter === undefined) return false;
  return timeouts >= pauseAfter || (stopping && timeouts >= FEWEST_TO_ASK_ABOUT);
}
