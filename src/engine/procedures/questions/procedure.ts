import * as z from 'zod';
import { columnName } from '../../keys/factors.js';
import { list, mapping, namedList } from '../../keys/shapes.js';
import { decimal } from '../../keys/units.js';
import { refuser, text } from '../../keys/values.js';
import { LIMITS } from '../../limits.js';
import type { Question, QuestionSettings } from '../../model/procedure-settings.js';
import { count } from '../../words.js';
import { NO_ESTIMATE } from '../procedure.js';
import type { Procedure } from '../procedure.js';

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

const asked = { name: z.string(), text: z.string() };

export const questions: Procedure<QuestionSettings, { questions: Question[] }> = {
  keys: {
    questions: namedList(question, 'question', LIMITS.questions)
      .optional()
      .describe('A diary or questionnaire, in place of images, a procedure and buttons.'),
  },
  settings: (given) => ({ method: 'questions', questions: given.questions }),
  logged: z.looseObject({
    method: z.literal('questions'),
    questions: z.array(
      z.union([
        z.looseObject({ ...asked, choices: z.array(z.string()) }),
        z.looseObject({ ...asked, range: z.tuple([z.number(), z.number()]), step: z.number() }),
      ]),
    ),
  }),
  showsStimuli: false,
  adaptive: false,
  needsFit: false,
  outline: (settings) => count(settings.questions.length, 'question'),
  sampleLevel: () => '',
  checkLevels: () => ({ levels: [], problems: [] }),
  estimate: (_settings, _trials, { finished }) => ({
    ...NO_ESTIMATE,
    status: finished ? 'complete' : 'cut-short',
  }),
  describe: () => [],
  tracks: () => [],
  aims: () => [],
  checkTrials: (_settings, [trial]) =>
    trial ? { trial, at: 'next_question', message: 'A test of questions has no trials' } : null,
};
