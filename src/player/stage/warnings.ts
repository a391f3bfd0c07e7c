// Where this display falls short of what a test asks. Each warning is shown before Begin, and logged.
import { centre } from '../../engine/model/layout.js';
import type { Size, StimulusTest } from '../../engine/model/test.js';
import { isMovie } from '../../engine/image-set.js';
import type { Strategy } from '../../engine/procedures/strategy.js';
import type { DeviceBundle } from '../device/database.js';
import { SLOW_HZ } from './refresh.js';
import type { Refresh } from './refresh.js';
import { refreshesIn } from './schedule.js';

/** How far a duration may be from what was asked: 50 ms at 144 Hz passes, and at 30 Hz does not. */
const TOLERANCE = 0.03;

export interface Warning {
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

export function displayWarnings(
  test: StimulusTest,
  strategy: Strategy,
  bundleOf: (images?: string) => DeviceBundle,
  { screen, window, refresh, pinched }: FoundDisplay,
): Warning[] {
  const warnings: Warning[] = [];
  const { procedure, conditions = [undefined] } = test;
  const levels = conditions.flatMap((condition) =>
    bundleOf(condition?.images)
      .levels.filter(({ level }) => strategy.mayShow(procedure, level))
      .map((stored) => ({ ...stored, condition })),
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
  const cropped = levels.find(({ largest, condition }) => {
    const { left, top } = centre(largest, window, condition?.at);
    return left < 0 || top < 0 || left + largest.width > window.width || top + largest.height > window.height;
  });
  if (cropped) {
    const { largest, condition } = cropped;
    const fault = condition?.at ? `at the place of "${condition.name}" don't fit on` : 'are larger than';
    const words = `Some pictures ${fault} the screen (${size(largest)} pixels, on ${size(window)}), so their edges will be cut off.`;
    warnings.push({ code: 'cropped', words });
  }

  const movies = levels.some(({ stimuli }) => stimuli.some(isMovie));
  const shown = (ms: number) => Math.max(1, refreshesIn(ms, refresh.periodMs)) * refresh.periodMs;
  const inexact = [test.timing.stimulusMs, movies ? test.movie.frameMs : null].find(
    (ms) => ms !== null && Math.abs(shown(ms) - ms) > ms * TOLERANCE,
  );
  if (inexact) {
    const words = `The screen is refreshing ${Math.round(refresh.hz)} times a second, so it can't show pictures for exactly ${Math.round(inexact)} ms.`;
    // Low Power Mode, or heat, halves an iPad's rate, and the participant can mend that.
    warnings.push({ code: refresh.hz < SLOW_HZ ? 'slow' : 'refresh', words });
  }
  return warnings;
}
