// Buttons that get in each other's way, can't be told apart, or leave the screen.
import { bearingIn } from '../model/answer-labels.js';
import { BUTTON_SPACE } from '../model/layout.js';
import { drawnTargetsOf, sampleScript } from '../model/script.js';
import type { Prompt, PromptName } from '../model/script.js';
import type { ButtonLook, Test } from '../model/test.js';
import { warningAt } from '../problem.js';
import type { AtKey, KeyPath, Problem } from '../problem.js';

interface NamedButton {
  name: string;
  keys: KeyPath;
  look: ButtonLook;
}

/** Where the buttons of each prompt are written in a test. */
export const BUTTON_KEYS: Record<PromptName, KeyPath> = {
  main: ['buttons'],
  secondary: ['secondary', 'buttons'],
};

/** Returns a test's prompts in the order in which their problems are reported, which has the main one first. */
export function promptsToCheck(test: Test): Prompt[] {
  return sampleScript(test).prompts.toReversed();
}

/** Returns warnings of buttons that overlap, leave the screen or share a label. */
export function checkButtons(test: Test): Problem<AtKey>[] {
  const groups = promptsToCheck(test).map((prompt) =>
    drawnTargetsOf(prompt).map(({ button }, index): NamedButton => ({
      name: `the button "${button.text}"`,
      keys: [...BUTTON_KEYS[prompt.name], index],
      look: button,
    })),
  );
  const exit = test.exitButton
    ? [{ name: 'the exit button', keys: ['exitButton'], look: test.exitButton }]
    : [];
  // The buttons of two prompts are never on the screen together.
  return [
    ...groups.flatMap((buttons) => overlaps([...exit, ...buttons])),
    ...[...groups.flat(), ...exit].flatMap(offScreen),
    ...groups.flatMap(repeatedLabels),
    ...crossedButtons(test),
  ];
}

/**
 * Returns a warning for each label that the player would have to shrink too far. Letters at 12 points are taken to be 7
 * wide, or 12 in East Asian scripts.
 */
export function tinyLabels(prompt: Prompt, hasPicture: (path: string) => boolean): Problem<AtKey>[] {
  return drawnTargetsOf(prompt).flatMap(({ button: { text, width, height, arrow }, picture }, index) => {
    const letters = Math.max(1, Math.floor(width / (/[\u2e80-\ud7ff]/.test(text) ? 12 : 7)));
    const lines = text.match(new RegExp(`\\S.{0,${letters - 1}}(?=\\s|$)|\\S{1,${letters}}`, 'gu')) ?? [];
    if (hasPicture(picture) || arrow !== undefined || lines.length <= Math.max(1, Math.floor(height / 13.2)))
      return [];
    const message = `has the label "${text}", which fits its button only in letters under 12 points`;
    return warningAt(
      'label-too-long',
      [...BUTTON_KEYS[prompt.name], index],
      message,
      'Shorten it, make the button larger, or add "buttonStyle: large".',
    );
  });
}

/** Returns a warning if two buttons whose labels name no side lie the other way round from their alternatives. */
function crossedButtons({ alternatives = [], buttons, answerBy }: Test): Problem<AtKey>[] {
  if (answerBy || buttons.some(({ text }) => bearingIn(text) !== null)) return [];
  const pairs = alternatives.map(({ at, onsetMs }, index) => ({
    at,
    onsetMs,
    look: buttons[index] as ButtonLook,
  }));
  for (const [index, { at, onsetMs, look }] of pairs.entries()) {
    const crossed = pairs.findIndex(
      (other) =>
        other.onsetMs === onsetMs &&
        other.at.y === at.y &&
        other.look.y === look.y &&
        (other.at.x - at.x) * (other.look.x - look.x) < 0,
    );
    if (crossed < 0) continue;
    const message = `has buttons ${index + 1} and ${crossed + 1} the other way round from their alternatives, from left to right`;
    const hint = 'List the alternatives from left to right, or label each button with its direction.';
    return [warningAt('buttons-cross-alternatives', ['alternatives', index], message, hint)];
  }
  return [];
}

function repeatedLabels(buttons: readonly NamedButton[]): Problem<AtKey>[] {
  const hint = 'Give each its own text, which logs and screen readers use even for a picture button.';
  return buttons
    .filter(({ name }, index) => buttons.findIndex((other) => other.name === name) < index)
    .map(({ name, keys }) => warningAt('repeated-button-text', keys, `has ${name} twice`, hint));
}

function overlaps(buttons: readonly NamedButton[]): Problem<AtKey>[] {
  const overlap = (a: ButtonLook, b: ButtonLook) =>
    a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const hint = 'A touch there could mean either. Move one, or make it smaller.';
  return buttons.flatMap(({ name, keys, look }, index) =>
    buttons
      .slice(0, index)
      .filter((earlier) => overlap(look, earlier.look))
      .map((earlier) => warningAt('buttons-overlap', keys, `has ${name} overlapping ${earlier.name}`, hint)),
  );
}

function offScreen({ name, keys, look: { x, y, width, height } }: NamedButton): Problem<AtKey>[] {
  if (x >= 0 && y >= 0 && x + width <= BUTTON_SPACE.width && y + height <= BUTTON_SPACE.height) return [];
  const message = `has ${name} leaving the screen: it spans ${x},${y} to ${x + width},${y + height}`;
  const hint = `Keep it within ${BUTTON_SPACE.width}x${BUTTON_SPACE.height}, or it moves inward on screens of that size.`;
  return [warningAt('button-off-screen', keys, message, hint)];
}
