// Where this display falls short of what a test asks. Each warning is shown before Begin, and logged.
import { isMovie, isTopFile } from '../../engine/image-set.js';
import { centre } from '../../engine/model/layout.js';
import { endRefresh } from '../../engine/model/scene.js';
import { sampleTrial, scriptOf } from '../../engine/model/script.js';
import type { Size, StimulusTest } from '../../engine/model/test.js';
import type { Strategy } from '../../engine/procedures/strategy.js';
import type { DeviceBundle } from '../device/database.js';
import { SLOW_HZ } from './refresh.js';
import type { Refresh } from './refresh.js';

/** How far a duration may be from what was asked: 50 ms at 144 Hz passes, and at 30 Hz does not. */
const TOLERANCE = 0.03;

export interface DisplayWarning {
  code: 'portrait' | 'screen' | 'cropped' | 'refresh' | 'slow' | 'zoom' | 'sound';
  /** For the log. The participant is shown a phrase for the code. */
  words: string;
}

export interface FoundDisplay {
  /** Both in device pixels. */
  screen: Size;
  window: Size;
  refresh: Refresh;
  pinched: boolean;
}

/** Returns a warning for each way in which this display would not show a test's trials as their scripts ask. */
export function displayWarnings(
  test: StimulusTest,
  strategy: Strategy,
  bundleOf: (set: string) => DeviceBundle,
  { screen, window, refresh, pinched }: FoundDisplay,
): DisplayWarning[] {
  const warnings: DisplayWarning[] = [];
  const { procedure, conditions = [null] } = test;
  // Each item of each condition's trials, once for every level whose stimuli it can be.
  const candidates = conditions.flatMap((condition) =>
    scriptOf(test, sampleTrial(condition))
      .items.filter(({ path }) => !isTopFile(path))
      .flatMap((item) =>
        bundleOf(item.set)
          .levels.filter(({ level }) => strategy.mayShow(procedure, level))
          .map((stored) => ({ ...stored, item, condition })),
      ),
  );
  const size = ({ width, height }: Size) => `${width}×${height}`;
  const sides = ({ width, height }: Size) => [width, height].sort((a, b) => a - b).join();

  if (window.height > window.width) {
    warnings.push({ code: 'portrait', words: 'The screen is upright.' });
  }
  if (pinched) warnings.push({ code: 'zoom', words: 'The page is zoomed in, so pictures are enlarged.' });
  if (test.screen && sides(test.screen) !== sides(screen)) {
    const words = `This test was made for a screen of ${size(test.screen)} pixels, and this one has ${size(screen)}.`;
    warnings.push({ code: 'screen', words });
  }
  const cropped = candidates.find(({ largest, item }) => {
    const { left, top } = centre(largest, window, item.at);
    return left < 0 || top < 0 || left + largest.width > window.width || top + largest.height > window.height;
  });
  if (cropped) {
    const { largest, condition } = cropped;
    const reason = condition?.at ? `at the place of "${condition.name}" don't fit on` : 'are larger than';
    const words = `Some pictures ${reason} the screen (${size(largest)} pixels, on ${size(window)}), so their edges will be cut off.`;
    warnings.push({ code: 'cropped', words });
  }

  const movies = candidates.some(({ stimuli }) => stimuli.some(isMovie));
  const durations = scriptOf(test, sampleTrial()).items.map(({ durationMs }) => durationMs);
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
