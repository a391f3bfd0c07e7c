// Where a trial's buttons and pictures get in each other's way, or pass the edge, in a window of some size. `validate`
// asks this of the screen that a test was made for, and the player of the window that it has.
import { BUTTON_SPACE, centre, placeButton } from './layout.js';
import { drawnTargetsOf } from './script.js';
import type { Item, Prompt, Script } from './script.js';
import type { ButtonLook, Size } from './test.js';

/** The area that a test fills, in CSS pixels. */
export interface StageArea extends Size {
  pixelRatio: number;
}

/** All that decides where things lie in one kind of trial. */
export interface TrialLayout {
  script: Script;
  exitButton: ButtonLook | null;
  /** Returns the greatest width and height, in device pixels, among the pictures that an item can be. */
  sizeOf: (item: Item) => Size;
}

/** The `amount` of a `cut-off` is the width or the height that is lost, in device pixels. The rest are areas, in CSS pixels. */
export type LayoutFault = { amount: number } & (
  | { kind: 'overlap'; button: ButtonLook; other: ButtonLook }
  | { kind: 'outside'; button: ButtonLook }
  | { kind: 'cut-off'; item: Item }
  | { kind: 'covered'; item: Item; button: ButtonLook }
);

export type ButtonOverlap = Extract<LayoutFault, { kind: 'overlap' }>;

type StageBox = Size & { left: number; top: number };

/** Returns the size of an area in whole device pixels. */
export function inDevicePixels({ width, height, pixelRatio }: StageArea): Size {
  return { width: Math.round(width * pixelRatio), height: Math.round(height * pixelRatio) };
}

/**
 * Returns every fault that a trial could have, with an amount of 0 for each that it doesn't have on this stage. The list
 * is the same but for its amounts on any stage, so two stages can be compared fault by fault.
 */
export function measureLayout({ script, exitButton, sizeOf }: TrialLayout, stage: StageArea): LayoutFault[] {
  const { pixelRatio } = stage;
  const whole = { ...stage, left: 0, top: 0 };
  const pixels = inDevicePixels(stage);
  const exit = exitButton ? [exitButton] : [];
  const buttonsOf = (prompt: Prompt): ButtonLook[] => drawnTargetsOf(prompt).map(({ button }) => button);
  const boxOf = (button: ButtonLook) => ({ ...button, ...placeButton(button, stage) });
  const faults: LayoutFault[] = [];

  // The buttons of two prompts are never on the screen together.
  for (const prompt of script.prompts) {
    const buttons = [...exit, ...buttonsOf(prompt)];
    for (const [index, button] of buttons.entries()) {
      const box = boxOf(button);
      faults.push({ kind: 'outside', button, amount: sharedArea(box, box) - sharedArea(box, whole) });
      for (const other of buttons.slice(0, index))
        faults.push({ kind: 'overlap', button, other, amount: sharedArea(box, boxOf(other)) });
    }
  }
  for (const item of script.items) {
    const size = sizeOf(item);
    const { left, top } = centre(size, pixels, item.at);
    const box = {
      left: left / pixelRatio,
      top: top / pixelRatio,
      width: size.width / pixelRatio,
      height: size.height / pixelRatio,
    };
    faults.push(
      { kind: 'cut-off', item, amount: lengthOutside(left, size.width, pixels.width) },
      { kind: 'cut-off', item, amount: lengthOutside(top, size.height, pixels.height) },
    );
    const inSight = script.prompts.filter((prompt) => showsDuring(prompt, item));
    for (const button of [...inSight.flatMap(buttonsOf), ...exit])
      faults.push({ kind: 'covered', item, button, amount: sharedArea(box, boxOf(button)) });
  }
  return faults;
}

/** Returns two buttons that are apart where they are written, and overlap once this stage has moved them inward. */
export function crowdedButtons(layout: TrialLayout, stage: StageArea): ButtonOverlap | undefined {
  const asWritten = measureLayout(layout, { ...stage, ...BUTTON_SPACE });
  return measureLayout(layout, stage).find(
    (fault, index): fault is ButtonOverlap =>
      fault.kind === 'overlap' && fault.amount > 0 && asWritten[index]?.amount === 0,
  );
}

/** Tells whether a prompt's buttons can be in sight before an item has gone. */
function showsDuring({ alwaysShown, opensMs }: Prompt, { onsetMs, durationMs }: Item): boolean {
  return alwaysShown || opensMs < onsetMs + (durationMs ?? Infinity);
}

function lengthOutside(from: number, length: number, room: number): number {
  return Math.max(0, -from) + Math.max(0, from + length - room);
}

/** The area is rounded to a 16th, which is one device pixel at a ratio of 4, so that floating point never makes a fault. */
function sharedArea(a: StageBox, b: StageBox): number {
  const width = Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left);
  const height = Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top);
  return Math.round(16 * Math.max(0, width) * Math.max(0, height)) / 16;
}
