import { onTestFinished, vi } from 'vitest';

/**
 * Stops `Date` at this time until the current test ends, for the test and for a CLI or daemon in its process. Timers run
 * as usual. Call it again to move the clock.
 */
export function stopClockAt(time) {
  vi.setSystemTime(time);
  onTestFinished(() => void vi.useRealTimers());
}
