// What the words on a button say about the answer that it gives.
import { nameKey } from '../names.js';

const ARROWS = new Map([
  ['up', /^[↑⬆▲△⇧^]$/u],
  ['down', /^[↓⬇▼▽⇩]$/u],
  ['left', /^[←⬅◀◁◄⇦<]$/u],
  ['right', /^[→➡▶▷►⇨>]$/u],
]);

const OTHER_WORDS = new Map([
  ['top', 'up'],
  ['above', 'up'],
  ['bottom', 'down'],
  ['below', 'down'],
]);

const CORNER_WORDS = new Map([
  ['upper', 'up'],
  ['lower', 'down'],
]);

const DIAGONAL_ARROWS = new Map([
  ['↗', ['up', 'right']],
  ['↘', ['down', 'right']],
  ['↙', ['down', 'left']],
  ['↖', ['up', 'left']],
]);

/** The sides that each direction has, in alphabetical order. The directions go clockwise from up, 45° apart. */
const BEARINGS = ['up', 'right,up', 'right', 'down,right', 'down', 'down,left', 'left', 'left,up'];

/** Returns the sides that a text names: one for `Left`, `←` or `Tilted left`, and two for `Top right` or `↗`. */
function sidesIn(text: string): string[] {
  const typed = nameKey(text).replace(/\ufe0f/gu, '');
  const [arrow] = [...ARROWS].find(([, signs]) => signs.test(typed)) ?? [];
  if (arrow) return [arrow];
  const words = typed.split(/\P{L}+/u).map((word) => OTHER_WORDS.get(word) ?? word.replace(/wards?$/, ''));
  const sides = [...new Set(words.filter((word) => ARROWS.has(word)))];
  // By itself, "lower" may be said of a contrast or a pitch.
  const corner = sides.length === 1 ? CORNER_WORDS.get(words[0] ?? '') : undefined;
  return DIAGONAL_ARROWS.get(typed) ?? (corner ? [corner, ...sides] : sides);
}

/** Returns the one side that a text names, as `Left`, `←` and `Tilted left` do. It is null for none, or several. */
export function directionIn(text: string): string | null {
  const [side = null, ...others] = sidesIn(text);
  return others.length === 0 ? side : null;
}

/** Returns the direction that a text names, in degrees clockwise from up, or null if it names none of the eight. */
export function bearingIn(text: string): number | null {
  const index = BEARINGS.indexOf(sidesIn(text).toSorted().join());
  return index < 0 ? null : 45 * index;
}

const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth'];

/** Returns the place in an order that a text names, as `2`, `2nd`, `Second` and `Interval 2` do, or null for none. */
export function ordinalIn(text: string): number | null {
  const words = nameKey(text).split(/[^\p{L}\d]+/u);
  const numbers = words.map((word) => ORDINALS.indexOf(word) + 1 || parseInt(word, 10));
  return numbers.find((number) => number > 0) ?? null;
}

/** Returns the bearings of some labels if they are a compass's: the four sides, the four corners, or all eight. */
export function compassBearings(labels: readonly (string | null)[]): number[] | null {
  const bearings = labels.map((label) => bearingIn(label ?? ''));
  if (!bearings.every((bearing) => bearing !== null) || new Set(bearings).size < bearings.length) return null;
  const isCross = bearings.length === 4 && new Set(bearings.map((bearing) => bearing % 90)).size === 1;
  return isCross || bearings.length === 8 ? bearings : null;
}

/** Returns the keyboard key that suits a label: an arrow for a direction, or a letter or digit for itself. */
export function keyForLabel(label: string): string | null {
  const direction = directionIn(label);
  if (direction) return `arrow${direction}`;
  return /^[a-z\d]$/.test(nameKey(label)) ? nameKey(label) : null;
}

/**
 * Returns the index of the first button whose text stands for another answer than its own, or null if there is none.
 * Words that say nothing of the labels, such as those of another language, are taken to be in the right order.
 */
export function misplacedButton(texts: readonly string[], labels: readonly (string | null)[]): number | null {
  const words = labels.map((label) => (label === null ? null : nameKey(label)));
  const initials = words.map((word) => word?.charAt(0));
  // One letter may be another language's, as D is for "droite". Only a whole set is taken for the labels' initials.
  const areInitials = texts.every((text) => initials.includes(nameKey(text)));
  const index = texts.findIndex((text, button) => {
    const typed = nameKey(text);
    if (words.includes(typed)) return words[button] !== typed;
    if (areInitials) return initials[button] !== typed;
    const meant = directionIn(text);
    const own = directionIn(words[button] ?? '');
    return meant !== null && own !== null && meant !== own;
  });
  return index < 0 ? null : index;
}

/** Returns the side that a keyboard key points to, or null if it is no arrow. */
export function directionOfKey(key: string | null): string | null {
  return key?.startsWith('arrow') ? key.slice('arrow'.length) : null;
}
