// The display's refreshes: waiting for the next, and finding their rate from frame timestamps.

const MEASURE_MS = 300;
const FEWEST_INTERVALS = 12;
const COMMON_HZ = [24, 30, 48, 50, 60, 72, 75, 90, 100, 120, 144, 165, 240];

/** A rate below this is what Low Power Mode gives. */
export const SLOW_HZ = 45;

export interface Refresh {
  /** As measured. */
  hz: number;
  /** Of the standard rate nearby, if there is one, so that noise never decides how a duration rounds. */
  periodMs: number;
}

/** Returns the display's refresh rate from the timestamps of some frames in a row, of which a few may be missing. */
export function refreshFrom(timestamps: readonly number[]): Refresh {
  const intervals = timestamps
    .slice(1)
    .map((time, index) => time - (timestamps[index] ?? time))
    .filter((interval) => interval > 0)
    .sort((a, b) => a - b);
  // A busy page only ever makes intervals longer, so a low one is a single refresh. Safari rounds each
  // timestamp to a millisecond, which the mean of the like intervals undoes.
  const single = intervals[Math.floor(intervals.length / 4)] ?? Infinity;
  const alike = intervals.filter((interval) => Math.abs(interval - single) <= Math.max(1.1, single / 4));
  const hz = (1000 * alike.length) / alike.reduce((sum, interval) => sum + interval, 0);
  const standard = COMMON_HZ.find((common) => Math.abs(hz / common - 1) < 0.02) ?? hz;
  return { hz: Number(hz.toFixed(2)), periodMs: 1000 / standard };
}

/** Watches frames for a moment, and returns the display's refresh rate. */
export async function measureRefresh(): Promise<Refresh> {
  const timestamps: number[] = [];
  while (
    timestamps.length <= FEWEST_INTERVALS ||
    (timestamps.at(-1) ?? 0) - (timestamps[0] ?? 0) < MEASURE_MS
  ) {
    timestamps.push(await new Promise<number>(requestAnimationFrame));
  }
  return refreshFrom(timestamps);
}

/**
 * Gives a function that waits for the next frame and returns its timestamp. Code after the wait still runs inside
 * that frame, before it is painted. The wait rejects when `signal` aborts, since a hidden page gets no more frames.
 */
export function frameWaiter(signal: AbortSignal): () => Promise<number> {
  let waiting: { resolve: (timeMs: number) => void; reject: (reason: unknown) => void } | undefined;
  signal.addEventListener('abort', () => waiting?.reject(signal.reason));
  return () =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      waiting = { resolve, reject };
      requestAnimationFrame(resolve);
    });
}
