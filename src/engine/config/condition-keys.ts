// The keys of a test's conditions, and their places in device pixels.
import type * as z from 'zod';
import { factors } from '../keys/factors.js';
import { listOrMapping, mapping, namedList } from '../keys/shapes.js';
import { refuser, text } from '../keys/values.js';
import { LIMITS } from '../limits.js';
import type { Condition, Factors } from '../model/test.js';
import { whyNameIsInvalid, nameKey } from '../names.js';
import { gridConditions, namedGrid } from './grid-keys.js';
import { offsetOf, place, refuseAnglesWithoutDistance } from './place-keys.js';
import type { TestViewing } from './place-keys.js';

export const setName = text.superRefine((name, context) => {
  const fault = whyNameIsInvalid(name);
  const hint = 'Give the name of a folder or zip in stimuli/, not a path.';
  if (fault) refuser(context)('bad-name', `can't name an image set: ${fault}`, hint);
});

export const LONGEST_CONDITION_NAME = 64;

export const conditionName = text
  .refine(
    (name) => /^[^|\p{Cc}\u2028\u2029]+$/u.test(name) && Array.from(name).length <= LONGEST_CONDITION_NAME,
    `must be one line of up to ${LONGEST_CONDITION_NAME} characters, with no |`,
  )
  .describe('Names it in logs and results.');

const condition = mapping({
  name: conditionName,
  at: place
    .optional()
    .describe("The stimulus's place: right of and above the centre, in `deg`, `px`, `mm` or `cm`."),
  images: setName
    .optional()
    .describe("Another image set. The test's own still gives the background, sounds and buttons."),
  factors: factors
    .optional()
    .describe('Names and values that set it apart, such as `{ eccentricity: 5 }`. Each is a column.'),
});

const conditionList = namedList(condition, 'condition', LIMITS.conditions);

export const conditions = listOrMapping(
  conditionList,
  namedGrid,
  'Write a list, such as [{ name: left }, { name: right }], or a named grid, such as { grid: 10-2 }.',
);

export type ListedConditions = z.output<typeof conditionList>;

/** Returns the conditions that a test lists one by one. There are none if it gives a named grid. */
export function listedConditions(given: z.output<typeof conditions> | undefined): ListedConditions {
  return Array.isArray(given) ? given : [];
}

/** Returns a test's conditions with their places in device pixels. It refuses an angle if the test has no distance. */
export function conditionsOf(
  given: z.output<typeof conditions>,
  test: TestViewing & { images: string; factors: Factors },
  context: z.RefinementCtx,
): Condition[] {
  if (!Array.isArray(given)) return gridConditions(given, test, context);
  refuseAnglesWithoutDistance(
    given.map(({ at }) => at),
    test,
    (index) => refuser(context, 'conditions', index, 'at'),
  );
  return given.map(({ name, at = [], images, factors = {} }) => {
    const { x, y } = offsetOf(at, test);
    const ownSet = images === undefined || nameKey(images) === nameKey(test.images);
    return {
      name,
      ...((x !== 0 || y !== 0) && { at: { x, y } }),
      ...(!ownSet && { images }),
      ...(Object.keys(factors).length > 0 && { factors }),
    };
  });
}
