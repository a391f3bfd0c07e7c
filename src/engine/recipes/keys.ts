// The keys of a recipe. The parser, the JSON Schema and the manual's tables all come from them.
import * as z from 'zod';
import { display } from '../config/display.js';
import { jsonSchemaOf } from '../config/json-schema.js';
import { list, mapping, shorthand } from '../keys/shapes.js';
import { decimal, level, scale } from '../keys/units.js';
import { editorForms, flag, oneOf, refuser, text, value, wholeNumber } from '../keys/values.js';
import { LIMITS } from '../limits.js';
import { MAX_BUTTONS } from '../model/layout.js';
import type { Parameter } from './pattern.js';
import { PATTERN_NAMES, PATTERNS } from './patterns.js';
import type { PatternName } from './patterns.js';
import { luminance, offset, width } from './quantities.js';
import type { Amount, Quantity } from './quantities.js';

/**
 * A parameter's value as a recipe writes it: a number with its unit, or a word that stands for a number (`level`,
 * `-level`, or one of the quantity's own, such as `white`).
 */
export type WrittenValue = Amount | string;
export type WrittenValues = Partial<Record<string, WrittenValue>>;

export const LEVEL_WORDS = ['level', '-level'];

/** Every pattern has these parameters as well as its own. */
export const POSITION_PARAMETERS = {
  x: { quantity: offset, default: '0', meaning: "How far right of the picture's centre the pattern is." },
  y: { quantity: offset, default: '0', meaning: 'How far above it.' },
} satisfies Record<string, Parameter>;

/** Returns all the parameters that a recipe may give a pattern: its own, and then `x` and `y`. */
export function parametersOf(name: PatternName): Record<string, Parameter> {
  return { ...PATTERNS[name].parameters, ...POSITION_PARAMETERS };
}

/**
 * Returns the schema of a quantity's value: a number, with or without its unit, one of its words, or one of
 * `moreWords`.
 */
export function writtenValueSchema(
  { schema, unit, words = {} }: Quantity,
  moreWords: readonly string[] = [],
) {
  const allowed = [...moreWords, ...Object.keys(words)];
  const forms = [
    editorForms.get(schema)?.instead,
    unit && { type: 'string', pattern: '^[-+0-9.]+ *[^0-9 ]' },
    allowed.length > 0 && { enum: allowed },
  ];
  return value({ anyOf: forms.filter(Boolean) }, (typed, refuse): WrittenValue => {
    if (allowed.includes(typed.toLowerCase())) return typed.toLowerCase();
    const { data, error } = schema.safeParse((unit && typed.replace(unit.spelling, '')) || typed);
    if (data !== undefined) return typeof data === 'number' ? { amount: data, unit: '' } : data;
    const { message, params } = error.issues[0] as z.core.$ZodIssueCustom;
    const { code, hint } = params as { code: string; hint: string };
    return refuse(code, message, allowed.length > 0 ? `${hint} Or write ${allowed.join(', ')}.` : hint);
  });
}

const range = mapping({
  min: level.describe('The lowest level.'),
  max: level.describe('The highest level.'),
  step: wholeNumber(1, 1_000_000).default(1).describe('From one level to the next.'),
}).transform(({ min, max, step }, context) => {
  const steps = (max - min) / step;
  const refuse = refuser(context, 'max');
  if (steps < 0) return refuse('bad-range', `is ${max}, below min (${min})`, 'Swap them.');
  if (!Number.isInteger(steps)) {
    const hint = `Write ${min + step * Math.floor(steps)} or ${min + step * Math.ceil(steps)}.`;
    return refuse('bad-range', `is ${max}, which steps of ${step} from ${min} pass over`, hint);
  }
  return Array.from({ length: steps + 1 }, (_, index) => min + index * step);
});

const listedLevels = list(decimal(-1_000_000, 1_000_000)).transform((levels, context) => {
  if (levels.length === 0) refuser(context)('no-levels', 'is empty', 'List them, or give min and max.');
  return [...new Set(levels)].sort((a, b) => a - b);
});

/**
 * Returns a schema that takes one of two forms. It chooses by looking at the value, so that a mistake is explained for
 * the form that was meant.
 */
function either<A extends z.ZodType, B extends z.ZodType>(isFirst: (given: unknown) => boolean, a: A, b: B) {
  const schema = z
    .unknown()
    .nonoptional()
    .transform((given, context) => {
      const { data, error } = (isFirst(given) ? a : b).safeParse(given, { reportInput: true });
      context.issues.push(...((error?.issues ?? []) as z.core.$ZodRawIssue[]));
      return data as z.output<A> | z.output<B>;
    });
  editorForms.add(schema, {
    get instead() {
      return { anyOf: [a, b].map((form) => ({ ...jsonSchemaOf(form), $schema: undefined })) };
    },
  });
  return schema;
}

const fixation = shorthand(
  { enum: ['ring', 'cross'] },
  (shape) => ({ shape }),
  mapping({
    shape: oneOf('ring', 'cross').describe('`ring` or `cross`.'),
    size: writtenValueSchema(width)
      .optional()
      .describe('Across it. A ring just clears the stimuli, and a cross is 32px.'),
    thickness: writtenValueSchema(width).optional().describe('Of its line: 4px if absent.'),
    luminance: writtenValueSchema(luminance)
      .optional()
      .describe('cd/m². Black if absent, or mid grey on a dark background.'),
    over: flag.default(false).describe('Draw it on every stimulus too, so that it never goes out.'),
  }),
);

export const patternName = oneOf(...PATTERN_NAMES).describe(
  PATTERN_NAMES.map((name) => `\`${name}\``).join(', ') + '.',
);

/**
 * Returns the schema of a whole recipe for one pattern: the keys that all recipes have, and that pattern's parameters.
 */
export function recipeSchema(name: PatternName) {
  const parameters = Object.fromEntries(
    Object.entries(parametersOf(name)).map(([key, parameter]) => [
      key,
      writtenValueSchema(parameter.quantity, LEVEL_WORDS)
        .optional()
        .describe(`${parameter.meaning} The default is ${parameter.default}.`),
    ]),
  );
  const changes = (most: number) => z.array(mapping(parameters)).min(1, 'is empty').max(most);
  const isMapping = (given: unknown) => typeof given === 'object' && !Array.isArray(given);
  const keys = {
    pattern: patternName,
    display: display.optional().describe("The screen. What it leaves out comes from the study's."),
    background: writtenValueSchema(luminance).describe(
      'cd/m², or `black` or `white`. It snaps to the nearest pixel value.',
    ),
    levels: either(isMapping, range, listedLevels).describe(
      'The folders to draw: `{ min, max, step }`, or a list.',
    ),
    scale: scale.optional().describe("Each level's value, as in a test. The level itself if absent."),
    answers: changes(MAX_BUTTONS).optional().describe('What differs for each button. One button if absent.'),
    variants: either(Array.isArray, changes(1000), wholeNumber(1, LIMITS.imageSetFiles))
      .optional()
      .describe(
        'How many pictures for each answer at each level, or a list of what differs in each. 1 if absent.',
      ),
    fixation: fixation.optional().describe('`ring` or `cross`, or the keys below. Writes background.png.'),
    include: list(text).default([]).describe('Files to copy into the set: a title, sounds, button pictures.'),
    seed: wholeNumber(0, 2 ** 32 - 1)
      .default(1)
      .describe('Fixes all that is random. 1 if absent.'),
  };
  return mapping({ ...keys, ...(parameters as object) }).transform((given) => ({
    ...given,
    parameters: Object.fromEntries(
      Object.entries(given).filter(([key]) => key in parameters),
    ) as WrittenValues,
  }));
}

/** A recipe as it was written, with the pattern's own parameters gathered under `parameters`. */
export type Recipe = z.output<ReturnType<typeof recipeSchema>>;

/** Returns the JSON Schema that lets an editor complete and check a recipe, whose keys depend on its pattern. */
export function recipeJsonSchema(): object {
  return {
    title: 'psypad recipe',
    ...jsonSchemaOf(z.looseObject({ pattern: patternName })),
    allOf: PATTERN_NAMES.map((name) => ({
      if: { properties: { pattern: { const: name } } },
      then: { ...jsonSchemaOf(recipeSchema(name)), $schema: undefined },
    })),
  };
}
