// Where this display falls short of what a test asks. Each warning is shown before Begin, and logged.
import { isMovie } from '../../engine/image-set.js';
import type { TrialLayout } from '../../engine/model/layout-faults.js';
import { endRefresh } from '../../engine/model/scene.js';
import type { Size } from '../../engine/model/test.js';
import { SLOW_HZ } from './refresh.js';
import type { Refresh } from './refresh.js';
import { shownLevels } from './trial-layouts.js';
import type { StoredTest } from './trial-layouts.js';

/** How far a duration may be from what was asked: 50 ms at 144 Hz passes, and at 30 Hz does not. */
const TOLERANCE = 0.03;

export interface DisplayWarning {
  code: 'portrait' | 'screen' | 'cropped' | 'crowded' | 'refresh' | 'slow' | 'zoom' | 'sound';
  /** For the log. The participant is shown a phrase for the code. */
  words: string;
}

export interface FoundDisplay {
  /** In device pixels. */
  screen: Size;
  refresh: Refresh;
  pinched: boolean;
}

/** Returns a size as a warning gives it. */
export function sizeText({ width, height }: Size): string {
  return `${width}×${height}`;
}

/**
 * Returns a warning for each way in which this display would not show a test's trials as their scripts ask. What
 * doesn't fit in the window is left to window-faults.ts.
 */
export function displayWarnings(
  stored: StoredTest,
  layouts: readonly TrialLayout[],
  { screen, refresh, pinched }: FoundDisplay,
): DisplayWarning[] {
  const warnings: DisplayWarning[] = [];
  const { test } = stored;
  const sides = ({ width, height }: Size) => [width, height].sort((a, b) => a - b).join();

  if (pinched) warnings.push({ code: 'zoom', words: 'The page is zoomed in, so pictures are enlarged.' });
  if (test.screen && sides(test.screen) !== sides(screen)) {
    const words = `This test was made for a screen of ${sizeText(test.screen)} pixels, and this one has ${sizeText(screen)}.`;
    warnings.push({ code: 'screen', words });
  }

  const items = layouts.flatMap(({ script }) => script.items);
  const movies = items.some((item) => shownLevels(stored, item).some(({ stimuli }) => stimuli.some(isMovie)));
  const durations = items.map(({ durationMs }) => durationMs);
  const shown = (ms: number) => endRefresh(ms, refresh.periodMs) * refresh.periodMs;
  const inexact = [...durations, movies ? test.movie.frameMs : null].find(
    (ms) => ms !== null && Math.abs(shown(ms) - ms) > ms * TOLERANCE,
  );
  if (inexact) {
    const words = `The screen is refreshing ${Math.round(refresh.hz)} times a second, so it can't show pictures for exactly ${Math.round(inexact)} ms.`;
    // Low Power Mode, or heat, halves an iPad's rate, and the participant can mend that.
    warnings.push({ code: refresh.hz < SLOW_HZ ? 'slow' : 'refresh', words });
  }
  return warnings;
}
