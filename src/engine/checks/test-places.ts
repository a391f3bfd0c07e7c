// Whether each condition's stimuli are whole on the screen, and in plain sight, at its place.
import { centre, DEFAULT_SCREEN, placeButton } from '../model/layout.js';
import { mainPromptOf, sampleTrial, scriptOf } from '../model/script.js';
import type { Item } from '../model/script.js';
import type { Button, Offset, Size, Test } from '../model/test.js';
import { errorAt, warningAt } from '../problem.js';
import type { AtKey, Problem } from '../problem.js';
import { count } from '../words.js';

/** Every iPad has two device pixels to a point. */
const PIXEL_RATIO = 2;

/**
 * Returns what is wrong with the places of a test's conditions. `largestOf` gives the greatest width and height among
 * the pictures that an item can be. An item at the centre is left to the check of sizes.
 */
export function checkPlaces(test: Test, largestOf: (item: Item) => Size | undefined): Problem<AtKey>[] {
  return (test.conditions ?? []).flatMap((condition, index) => {
    const script = scriptOf(test, sampleTrial(condition));
    const buttons = mainPromptOf(script).targets.map(({ button }) => button);
    if (test.exitButton) buttons.push({ ...test.exitButton, text: 'Exit', key: null });
    return script.items
      .filter(({ at }) => at.x !== 0 || at.y !== 0)
      .flatMap((item) => {
        const size = largestOf(item);
        if (!size) return [];
        return checkPlace(test, { name: condition.name, index, at: item.at, size }, buttons);
      });
  });
}

/** A picture at the place of the condition that has this name and index. */
interface PlacedPicture {
  name: string;
  index: number;
  at: Offset;
  size: Size;
}

function checkPlace(
  test: Test,
  { name, index, at, size }: PlacedPicture,
  buttons: Button[],
): Problem<AtKey>[] {
  const screen = test.screen ?? DEFAULT_SCREEN;
  const viewport = { width: screen.width / PIXEL_RATIO, height: screen.height / PIXEL_RATIO };
  const keys = ['conditions', index, 'at'];
  const { left, top } = centre(size, screen, at);
  const over = Math.max(-left, -top, left + size.width - screen.width, top + size.height - screen.height);
  if (over > 0) {
    const message = `shows "${name}" ${count(over, 'pixel')} past the edge of a ${screen.width}x${screen.height} screen`;
    const hint = `Move it inward, crop its pictures, or sit closer.${test.screen ? '' : ' For a larger iPad, give screen.'}`;
    return [errorAt('place-off-screen', keys, message, hint)];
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
  const message = `shows "${name}" under the button "${covering.text}"`;
  return [warningAt('place-under-button', keys, message, 'Move the button, or the place.')];
}
