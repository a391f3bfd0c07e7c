// Counts the refreshes that the page misses during one presentation, and tells which of them can have changed what was
// seen, or for how long. A screen that is given no new frame goes on showing the last, so most change nothing in a still.

/** A change of picture that reaches the screen late may show as a miss after any of this many frames, from its own. */
const SETTLING_FRAMES = 2;

/** Counts missed refreshes. It must be told of each frame, from the onset until one past the offset. */
export class MissedRefreshes {
  private skipped = 0;
  private skippedAtChanges = 0;
  /** The most refreshes by which a change of picture was drawn after its frame began. */
  private held = 0;
  private changes = 0;
  private framesSinceChange = Infinity;

  /** Takes in the refreshes that passed before this frame with none of their own. */
  skip(refreshes: number, changeWasDue: boolean): void {
    this.skipped += refreshes;
    if (changeWasDue) this.changes++;
    if (changeWasDue || this.framesSinceChange < SETTLING_FRAMES) this.skippedAtChanges += refreshes;
    this.framesSinceChange++;
  }

  /** Takes in a change that the script makes in this frame. Clearing the screen after an answer is not one. */
  change(lateRefreshes: number): void {
    this.changes++;
    this.framesSinceChange = 0;
    this.held = Math.max(this.held, lateRefreshes);
  }

  /**
   * Returns the counts for `stimulus_timing`. If the onset was the only change, the participant saw one picture for as
   * long as they chose, so even a late onset did no harm.
   */
  counts(): { missed: number; harmless?: number } {
    const missed = Math.max(this.skipped, this.held);
    const harmless = missed - (this.changes > 1 ? Math.max(this.skippedAtChanges, this.held) : 0);
    return { missed, ...(harmless > 0 && { harmless }) };
  }
}
