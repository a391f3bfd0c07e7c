// Refuses arrangements of a trial that can't be run, or whose answers would not mean what they are scored as.
import type * as z from 'zod';
import { refuser } from '../keys/values.js';
import { bearingIn, directionOfKey, keyForLabel, ordinalIn } from '../model/answer-labels.js';
import { SAME_LEVEL } from '../model/companions.js';
import { sourcesOf } from '../model/picture-sources.js';
import type { Offset, Test } from '../model/test.js';
import { count, milliseconds } from '../words.js';

/** Refuses each of a test's `alternatives`, `reference`, `extras`, `task` and `answerBy` that clashes with another key. */
export function refuseTrialClashes(test: Test, context: z.RefinementCtx): void {
  refuseAlternativeClashes(test, context);
  if (test.task) refuseCompareClashes(test, context);
  if (test.answerBy) refuseTouchClashes(test, context);
  for (const { source, keys } of sourcesOf(test)) {
    if (source.level !== SAME_LEVEL || !test.catchTrials?.blank) continue;
    const hint =
      'A blank has no level, and must show the same extras as any trial. Give a level, or remove the blanks.';
    refuser(context, ...keys, 'level')(
      'blank-has-no-level',
      "is same, which can't go with blank catch trials",
      hint,
    );
  }
}

function refuseAlternativeClashes(test: Test, context: z.RefinementCtx): void {
  const { alternatives, reference, extras = [], buttons } = test;
  if (!alternatives) {
    const hint = 'Add alternatives, such as [{ at: [-5deg, 0] }, { at: [5deg, 0] }].';
    if (reference)
      refuser(context, 'reference')('no-alternatives', 'has no other alternative to show at', hint);
    const index = extras.findIndex(({ at }) => at === 'alternatives');
    if (index >= 0)
      refuser(
        context,
        'extras',
        index,
        'at',
      )(
        'no-alternatives',
        'is alternatives, but the test has none',
        'Write "at: stimulus", or add alternatives.',
      );
    return;
  }
  if (alternatives.length < 2) {
    const hint = 'Give two or more. To move the stimulus, give the test a condition with that place.';
    refuser(context, 'alternatives')('one-alternative', 'has only one, which leaves nothing to choose', hint);
  }
  for (const [index, { onsetMs }] of alternatives.entries()) {
    const before = alternatives[index - 1]?.onsetMs ?? 0;
    if (onsetMs >= before) continue;
    refuser(
      context,
      'alternatives',
      index,
      'onset',
    )(
      'alternatives-out-of-order',
      `is ${milliseconds(onsetMs)}, before that of alternative ${index} (${milliseconds(before)})`,
      'List the alternatives in the order in which they show, which is the order of their buttons.',
    );
  }
  if (buttons.length !== alternatives.length) {
    const message = `has ${count(buttons.length, 'button')}, but the test has ${count(alternatives.length, 'alternative')}`;
    const hint = 'Give one for each alternative, in their order, or remove buttons to have them numbered.';
    refuser(context, 'buttons')('buttons-and-alternatives', message, hint);
    return;
  }
  refuseMisplacedButton(test, context);
}

/** Refuses the first button whose label or arrow key names another alternative than its own. */
function refuseMisplacedButton({ buttons, alternatives = [] }: Test, context: z.RefinementCtx): void {
  const refuse = (path: (string | number)[], message: string, advice = '') =>
    refuser(context, 'buttons', ...path)(
      'buttons-and-alternatives',
      message,
      `Each button answers the alternative of its number. Put them in the same order.${advice}`,
    );
  const texts = buttons.map(({ text }) => text);
  // A key that suits its label is judged with the label.
  const arrows = buttons.map(({ text, key }) =>
    key === keyForLabel(text) ? '' : (directionOfKey(key) ?? ''),
  );
  for (const [words, ...below] of [[texts], [arrows, 'key']] as const) {
    const misplaced = misplacedDirection(words, alternatives);
    if (!misplaced) continue;
    const { button, farther } = misplaced;
    const message = `is "${words[button] ?? ''}", but alternative ${farther + 1} lies farther that way than alternative ${button + 1}`;
    refuse([button, ...below], message, ' A place is [right, up].');
    return;
  }
  const areIntervals = new Set(alternatives.map(({ onsetMs }) => onsetMs)).size === alternatives.length;
  const numbers = texts.map(ordinalIn);
  const button = numbers.findIndex((number, index) => number !== index + 1);
  const isShuffled = button >= 0 && numbers.every((_, index) => numbers.includes(index + 1));
  if (areIntervals && isShuffled)
    refuse([button], `is "${texts[button] ?? ''}", but it answers interval ${button + 1}`);
}

/** Returns the first button whose words name a direction in which another alternative lies farther than its own. */
function misplacedDirection(
  words: readonly string[],
  alternatives: readonly { at: Offset }[],
): { button: number; farther: number } | null {
  const bearings = words.map(bearingIn);
  // Labels such as "Far left" and "Near left" say more than a direction.
  if (new Set(bearings).size < bearings.length) return null;
  for (const [button, bearing] of bearings.entries()) {
    if (bearing === null) continue;
    const radians = (bearing * Math.PI) / 180;
    const along = ({ at }: { at: Offset }) => at.x * Math.sin(radians) + at.y * Math.cos(radians);
    const reaches = alternatives.map(along);
    // A pixel is allowed for rounding. On a wide ring a diagonal need not be the farthest, only on its own side.
    const own = (reaches[button] ?? 0) + 1;
    const beyond = reaches.filter((reach) => reach > own).length;
    if (beyond >= reaches.length / 2) return { button, farther: reaches.indexOf(Math.max(...reaches)) };
  }
  return null;
}

function refuseCompareClashes(
  { catchTrials, buttons, alternatives, answerBy }: Test,
  context: z.RefinementCtx,
): void {
  if (catchTrials) {
    const hint =
      'No answer is right, so none can be failed. Remove catchTrials, and look at the ends of the fitted function.';
    refuser(context, 'catchTrials')('compare-with-catch-trials', "can't go with task: compare", hint);
  }
  const [key, { length }] = alternatives ? ['alternatives', alternatives] : ['buttons', buttons];
  if (length === 2) return;
  const hint = alternatives
    ? 'Give two: the stimulus is at one, and the reference at the other.'
    : answerBy
      ? 'Add two alternatives, each with a place to touch, or remove answerBy and give two buttons.'
      : 'Give two buttons. The one that the files name, or else the first, is the choice that is made more often at easier levels.';
  refuser(context, key)(
    'compare-needs-two',
    `has ${length}, but task: compare is a choice between two`,
    hint,
  );
}

function refuseTouchClashes({ alternatives, buttons, secondary }: Test, context: z.RefinementCtx): void {
  if (!alternatives && buttons.length > 1) {
    const message = `is touch, but the test has ${buttons.length} answers, and no alternatives to touch`;
    const hint =
      'Add alternatives, each with a place, or remove answerBy. A touch anywhere can stand for only one button.';
    refuser(context, 'answerBy')('nothing-to-touch', message, hint);
  }
  if (secondary) {
    const hint =
      'Its buttons would come first, and the second tap could land on the wrong thing. Remove one of them.';
    refuser(context, 'secondary')('touch-with-secondary', "can't go with answerBy: touch", hint);
  }
}
