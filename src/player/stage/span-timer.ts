// Measures how long one item of a trial was really shown, from frame timestamps.
import type { StimulusTiming } from '../../engine/log/events.js';
import { refreshesOf } from '../../engine/model/scene.js';
import type { TimeSpan } from '../../engine/model/script.js';

/** A frame's timestamp, and its refresh, counted from the trial's onset. */
export interface FrameTime {
  atMs: number;
  refresh: number;
}

/** What a frame tells of the screen. */
export interface FrameReport extends FrameTime {
  /** The refreshes that passed with no frame, just before this one. */
  skipped: number;
  /** The refreshes by which a change of picture was drawn after this frame began. */
  held: number;
  /** An answer, or the end of the response window, has cleared the screen. */
  cleared: boolean;
}

/** Follows a span from its onset to the frame after its offset, which alone can tell whether the offset was on time. */
export class SpanTimer<Timed extends TimeSpan = TimeSpan> {
  offset: FrameTime | undefined;
  isMeasured = false;
  readonly #from: number;
  readonly #to: number;
  #onset: FrameTime | undefined;
  #missed = 0;
  #held = 0;

  constructor(
    readonly span: Timed,
    periodMs: number,
  ) {
    [this.#from, this.#to] = refreshesOf(span, periodMs);
  }

  /** Tells whether it ran its course by this refresh, so that nothing else took it away. */
  isOverAt(refresh: number): boolean {
    return refresh >= this.#to;
  }

  take(frame: FrameReport): void {
    const { refresh, cleared } = frame;
    if (this.isMeasured || (refresh < this.#from && !cleared)) return;
    this.#missed += Math.max(0, Math.min(frame.skipped, refresh - this.#from));
    this.isMeasured = this.offset !== undefined;
    if (this.isMeasured) return;
    this.#onset ??= frame;
    this.#held = Math.max(this.#held, frame.held);
    if (cleared || this.isOverAt(refresh)) this.offset = frame;
  }

  /**
   * Returns the timing to log. If the span has not ended, it is taken to end `now`. `beginMs` is the timestamp of Begin,
   * and `closing` is the refresh at which the response window ends.
   */
  timing(now: FrameTime, beginMs: number, closing: number): StimulusTiming {
    const { offset = now, span } = this;
    const onset = this.#onset ?? now;
    const tenths = (ms: number) => Number(ms.toFixed(1));
    const overrun = offset.refresh - Math.min(this.#to, closing);
    const late = onset.refresh - this.#from;
    return {
      onsetMs: tenths(onset.atMs - beginMs),
      askedMs: span.durationMs && tenths(span.durationMs),
      shownMs: tenths(offset.atMs - onset.atMs),
      refreshes: offset.refresh - onset.refresh,
      missed: Math.max(this.#missed, this.#held),
      ...(overrun > 0 && { overrun }),
      ...(span.durationMs !== null && !this.isOverAt(offset.refresh) && { cutShort: true }),
      ...(late > 0 && { late }),
    };
  }
}
