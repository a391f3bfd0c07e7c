// Whether each condition's stimuli are whole on the screen, and in plain sight, at its place.
import { centre, DEFAULT_SCREEN, placeButton } from '../model/layout.js';
import type { Size, Test } from '../model/test.js';
import { errorAt, warningAt } from '../problem.js';
import type { AtKey, Problem } from '../problem.js';
import { count } from '../words.js';

/** Every iPad has two device pixels to a point. */
const PIXEL_RATIO = 2;

/** `largestOf` gives the greatest width and height among the pictures that a condition can show. */
export function checkPlaces(test: Test, largestOf: (set: string) => Size | undefined): Problem<AtKey>[] {
  const screen = test.screen ?? DEFAULT_SCREEN;
  const viewport = { width: screen.width / PIXEL_RATIO, height: screen.height / PIXEL_RATIO };
  const buttons = [...test.buttons, ...(test.exitButton ? [{ ...test.exitButton, text: 'Exit' }] : [])];
  return (test.conditions ?? []).flatMap(({ name, at, images = test.images }, index) => {
    const size = largestOf(images);
    if (!at || !size) return [];
    const keys = ['conditions', index, 'at'];
    const { left, top } = centre(size, screen, at);
    const over = Math.max(-left, -top, left + size.width - screen.width, top + size.height - screen.height);
    if (over > 0) {
      const message = `shows "${name}" ${count(over, 'pixel')} past the edge of a ${screen.width}x${screen.height} screen`;
      const hint = `Move it inward, crop its pictures, or sit closer.${test.screen ? '' : ' For a larger iPad, give screen.'}`;
      return errorAt('place-off-screen', keys, message, hint);
    }
    const covering = buttons.find((button) => {
      const place = placeButton(button, viewport);
      const overlaps = (from: number, length: number, points: number, extent: number) =>
        from < (points + extent) * PIXEL_RATIO && points * PIXEL_RATIO < from + length;
      return (
        overlaps(left, size.width, place.left, button.width) &&
        overlaps(top, size.height, place.top, button.height)
      );
    });
    if (!covering) return [];
    return warningAt(
      'place-under-button',
      keys,
      `shows "${name}" under the button "${covering.text}"`,
      'Move the button, or the place.',
    );
  });
}
