// The keys of a diary or questionnaire.
import { columnName } from '../keys/factors.js';
import { list, mapping, namedList } from '../keys/shapes.js';
import { decimal } from '../keys/units.js';
import { refuser, text } from '../keys/values.js';
import { LIMITS } from '../limits.js';
import type { Question } from '../model/questionnaire.js';
import { count } from '../words.js';

const MOST_CHOICES = 20;
const MOST_NUMBERS = 1001;

const question = mapping({
  name: columnName.describe('Names its column in tables.'),
  text: text.describe('What the participant reads.'),
  choices: list(text).optional().describe(`From 2 to ${MOST_CHOICES} answers to choose from.`),
  range: list(decimal(-1e9, 1e9))
    .optional()
    .describe('In place of `choices`: the least and the greatest number.'),
  step: decimal(1e-6, 1e9).default(1).describe('Between the numbers of a `range`.'),
}).transform(({ name, text, choices, range, step }, context): Question => {
  if (choices && !range) {
    if (choices.length < 2 || choices.length > MOST_CHOICES)
      refuser(context, 'choices')(
        'bad-choices',
        `has ${count(choices.length, 'choice')}`,
        `Give from 2 to ${MOST_CHOICES}.`,
      );
    else if (new Set(choices).size < choices.length)
      refuser(context, 'choices')('bad-choices', 'has one choice twice', 'Remove one of them.');
    return { name, text, choices };
  }
  if (choices || !range) {
    const message = `has ${range ? 'both choices and' : 'neither choices nor'} a range`;
    return refuser(context)('one-kind-of-answer', message, 'Give exactly one of them.');
  }
  const [min = 0, max = min] = range;
  const steps = Number(((max - min) / step).toFixed(6));
  if (range.length !== 2 || min >= max)
    refuser(context, 'range')(
      'bad-range',
      `is ${range.join(', ')}`,
      'Give the least number and then the greatest: [0, 14].',
    );
  else if (!Number.isInteger(steps))
    refuser(context, 'range')(
      'bad-range',
      `can't be gone through in steps of ${step}`,
      'Change its ends, or give a step.',
    );
  else if (steps >= MOST_NUMBERS)
    refuser(context, 'range')(
      'bad-range',
      `is over the limit of ${count(MOST_NUMBERS, 'number')}`,
      'Narrow it, or give a larger step.',
    );
  return { name, text, range: [min, max], step };
});

export const questions = namedList(question, 'question', LIMITS.questions);
