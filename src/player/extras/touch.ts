// Answers that are given by touching the screen. This file is loaded only for a test with `answerBy: touch`.
import { sizeToHold } from '../../engine/model/layout.js';
import { mainPromptOf } from '../../engine/model/script.js';
import type { Item, Script } from '../../engine/model/script.js';
import type { Offset, Size } from '../../engine/model/test.js';
import { touchedButton } from '../../engine/model/touch.js';
import { say } from '../say.js';
import type { Controls } from '../stage/controls.js';
import { stagePixels } from '../stage/viewport.js';

/** Exit works once a finger has stayed on it for this long. */
const EXIT_HOLD_MS = 1000;
/** After a shorter touch on Exit, the advice to hold it shows for this long. */
const ADVICE_MS = 3000;

/** Returns the answer that a touch gives and where it fell, or null if it is too far from every alternative. */
export type TouchReader = (event: PointerEvent) => { button: number; touch: Offset } | null;

/** Returns the reader of touches in one trial. `sizeOf` gives the size of an item's picture, if it has been decoded. */
export function touchReader(script: Script, sizeOf: (item: Item) => Size | undefined): TouchReader {
  const size = sizeToHold(
    script.items.filter(({ role }) => role !== 'extra').flatMap((item) => sizeOf(item) ?? []),
  );
  const { width, height } = stagePixels();
  return ({ clientX, clientY }) => {
    const touch = {
      x: Math.round(clientX * devicePixelRatio - width / 2),
      y: Math.round(height / 2 - clientY * devicePixelRatio),
    };
    const button = touchedButton(mainPromptOf(script), touch, size, devicePixelRatio);
    return button === null ? null : { button, touch };
  };
}

/**
 * Calls `onExit` when Exit has been held, and not for a tap, which may come from someone who answers without looking.
 * A screen reader or a keyboard has no finger to slip, so its click works at once.
 */
export function listenForHeldExit(controls: Controls, onExit: () => void, signal: AbortSignal): void {
  const { exit } = controls;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const after = (ms: number, action: () => void) => {
    clearTimeout(timer);
    timer = setTimeout(action, ms);
  };
  exit?.addEventListener('pointerdown', () => after(EXIT_HOLD_MS, onExit));
  // Each of these ends the wait. A pointer that lifts also leaves, unless it is a mouse.
  for (const type of ['pointerup', 'pointerleave'])
    exit?.addEventListener(type, () => after(ADVICE_MS, () => controls.advise(null)));
  exit?.addEventListener('click', ({ detail }) =>
    detail === 0 ? onExit() : controls.advise(say('holdExit')),
  );
  signal.addEventListener('abort', () => clearTimeout(timer));
}
