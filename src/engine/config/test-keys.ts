// The keys of a test. The parser, the editors' JSON Schema and the manual's tables are all made from them.
import * as z from 'zod';
import { DEFAULT_PPI, isIpadMini } from '../geometry.js';
import { factors } from '../keys/factors.js';
import { list, mapping } from '../keys/shapes.js';
import * as units from '../keys/units.js';
import * as values from '../keys/values.js';
import {
  color,
  duration,
  flag,
  oneOf,
  positiveDuration,
  refuser,
  text,
  wholeNumber,
} from '../keys/values.js';
import { DEFAULT_EXIT_BUTTON } from '../model/layout.js';
import { questionsOf } from '../model/questionnaire.js';
import type { RecipeFacts, RecipeLookup } from '../model/recipe-facts.js';
import { defaultShowButtons, taskOf } from '../model/task.js';
import type { Task } from '../model/task.js';
import { DAYS, FRAME_MS, showsStimuli } from '../model/test.js';
import type { Test } from '../model/test.js';
import { nameKey } from '../names.js';
import { easiestLevelOf, PROCEDURES } from '../procedures/registry.js';
import {
  buttons,
  buttonsOf,
  buttonStyle,
  exitButton,
  mainButtonsOf,
  secondaryButtons,
} from './button-keys.js';
import { refuseConditionFactors } from './condition-factors.js';
import { conditions, conditionsOf, setName } from './condition-keys.js';
import { questions } from './question-keys.js';
import { testWithRecipe } from './recipe-test.js';
import { withSourceRecipes } from './source-recipes.js';
import { refuseTrialClashes } from './trial-clashes.js';
import { trialFieldsOf, trialKeys, typedPlacesOf } from './trial-keys.js';

const schedule = mapping({
  every: units.days.describe(
    "From one visit's opening to the next's. The first opens on the participant's `start`.",
  ),
  window: units.days.optional().describe('How long each visit stays open; until the next if absent.'),
  visits: wholeNumber(1, 10_000).optional().describe('The number of visits; no last one if absent.'),
}).transform(({ every, window = every, visits = null }, context) => {
  if (window > every) {
    const message = `is ${window} days, longer than every (${every})`;
    refuser(context, 'window')(
      'bad-window',
      message,
      'Visits would overlap. Shorten window, or lengthen every.',
    );
  }
  // The participant's file gives the start.
  return { start: '', everyDays: every, windowDays: window, visits };
});

const procedures = Object.values(PROCEDURES);

const questionnaireKeys = {
  questions: questions
    .optional()
    .describe('A diary or questionnaire, in place of images, a procedure and buttons.'),
};

/** A test gives the keys of exactly one procedure, or those of a questionnaire. The first key of each group names it. */
const KEY_GROUPS = [...procedures.map(({ keys }) => keys), questionnaireKeys];
const nameOf = (group: object) => Object.keys(group)[0] ?? '';

const ownKeys = {
  name: text.describe('Names the test in logs and results.'),
  title: text.optional().describe('Shown on the start screen; the name if absent.'),
  instructions: text.optional().describe('Plain paragraphs for the start screen.'),
  images: setName.optional().describe('The image set: a folder or zip in `stimuli/`.'),
  recipe: text
    .optional()
    .describe(
      'In place of `images`: a recipe in `stimuli/`, from which the test takes its scale, range and buttons.',
    ),
  enabled: flag.default(true).describe('Whether sessions include it.'),
  practice: flag.default(false).describe('Part of the practice session, not the main one.'),
  days: list(values.day)
    .optional()
    .describe("The days on which it runs, by the device's calendar; all if absent."),
  schedule: schedule.optional().describe('In place of `days`: numbered visits.'),
  factors: factors.optional().describe('Names and values, such as `{ eye: left }`, for every log and table.'),
  harder: oneOf('lower', 'higher')
    .optional()
    .describe('Which levels are harder: `lower` if absent, or `higher`.'),
  scale: units.scale.optional().describe('Gives each level a value in a real unit.'),
  distance: units.viewingDistance
    .optional()
    .describe('From the eye to the screen. It is told to the participant, and logged.'),
  ppi: units.ppi.default(DEFAULT_PPI).describe("The screen's pixels to the inch. iPad minis have 326."),
  screen: values.screenSize.optional().describe('Device pixels that the stimuli were made for.'),
  conditions: conditions.optional().describe('The procedure runs once for each, interleaved at random.'),
  ...trialKeys,
  catchTrials: mapping({
    blank: units.share(0.5).default(0).describe('Trials with no stimulus, as a share of the real ones.'),
    easy: units.share(0.5).default(0).describe('Trials at the easiest level, as a share of the real ones.'),
  })
    .optional()
    .describe('Extra trials that show whether the answers can be trusted.'),
  timing: mapping({
    stimulus: positiveDuration.optional().describe('How long the stimulus shows; no limit if absent.'),
    responseWindow: positiveDuration.optional().describe('From onset to a timeout; no limit if absent.'),
    gap: duration.default(0).describe('From an answer to the next onset.'),
    gapJitter: duration.default(0).describe('The gap varies evenly by up to this much either way.'),
    buttonDelay: duration.default(0).describe('From onset until the buttons appear.'),
  })
    .prefault({})
    .describe('The times of a trial.'),
  repeatInexact: flag
    .default(false)
    .describe("A trial shown for the wrong time doesn't count, and is asked again."),
  movie: mapping({
    frameTime: positiveDuration.default(FRAME_MS).describe('How long each frame of a movie shows.'),
    loop: flag.default(false).describe('Play it again for as long as the stimulus shows.'),
  })
    .prefault({})
    .describe('For stimuli that are folders of frames.'),
  background: color.default('#000000').describe('The colour of the screen, in quotes: `"#808080"`.'),
  buttons: buttons.optional().describe('From 1 to 26. A bare label takes the default place and colours.'),
  buttonStyle: buttonStyle
    .optional()
    .describe(
      '`original`, `large` for wide buttons along the bottom, or `compass` for an arrow on each side.',
    ),
  respondOn: oneOf('press', 'release')
    .default('press')
    .describe('When a touch counts: `press` or `release`.'),
  showButtons: oneOf('withStimulus', 'always')
    .optional()
    .describe('`withStimulus` or `always`. If absent, `always` only with one button.'),
  exitButton: exitButton.optional().describe('`false`, or a place and colours.'),
  nextButton: flag.default(false).describe('Wait for Next after each answer.'),
  progress: flag.default(false).describe('Show how far the test has come, between trials.'),
  breakEvery: wholeNumber(1, 10_000).optional().describe('Offer a rest after each so many real trials.'),
  pauseAfter: wholeNumber(1, 1000)
    .optional()
    .describe('Pause after so many timeouts in a row, and ask whether the participant was watching.'),
  sampling: oneOf('balanced', 'independent')
    .default('balanced')
    .describe("`balanced` uses up a level's pictures in turn. `independent` draws each answer afresh."),
  seed: wholeNumber(0, 2 ** 32 - 1)
    .optional()
    .describe('Fixes the order of stimuli.'),
  faceDetection: flag.default(false).describe('Log where the eyes and mouth are at each onset.'),
  secondary: mapping({ buttons: secondaryButtons.describe('Its own one to four buttons.') })
    .optional()
    .describe('A second question that checks fixation.'),
};

type TestKeys = z.output<z.ZodObject<typeof ownKeys & typeof questionnaireKeys>>;

/** The keys that have a meaning only in a test of stimuli. */
const FOR_STIMULI = [
  'images',
  'buttons',
  'recipe',
  'conditions',
  'catchTrials',
  'scale',
  'secondary',
  'breakEvery',
  'pauseAfter',
  'repeatInexact',
  'faceDetection',
  'alternatives',
  'reference',
  'extras',
  'task',
] as const;

export const testKeys = mapping(
  Object.assign({ ...ownKeys }, ...KEY_GROUPS) as typeof ownKeys & typeof questionnaireKeys,
).superRefine(
  (keys, context) => {
    if ('questions' in keys) return;
    const hasOwnAnswers = 'alternatives' in keys || keys.answerBy === 'touch';
    for (const key of hasOwnAnswers ? ['images'] : ['images', 'buttons']) {
      if (!(key in keys))
        context.issues.push({ code: 'invalid_type', expected: 'string', input: undefined, path: [key] });
    }
  },
  // This check runs even when there are other mistakes, so that one run names them all.
  { when: ({ value }) => typeof value === 'object' && value !== null && !Array.isArray(value) },
);

/** The recipe that a test names, if it names one, and all those that its reference and extras may name. */
export interface TestRecipes {
  own?: RecipeFacts;
  all?: RecipeLookup;
}

/** Making a schema takes longer than parsing a test, so the recipes come in with the keys, and one schema serves all. */
const completion = z
  .custom<{ keys: TestKeys; recipes: TestRecipes }>()
  .transform(({ keys, recipes }, context) => {
    const plain = testOf(keys, recipes.own, context);
    if (plain === z.NEVER || !showsStimuli(plain)) return plain;
    const test = recipes.own ? testWithRecipe(plain, keys, recipes.own, context) : plain;
    return withSourceRecipes(test, keys, recipes.all, context);
  });

/** Parses a test's keys. If it names a recipe, they must be those that `withRecipe` gives. */
export function parseTestKeys(
  given: unknown,
  recipes: TestRecipes,
): { data: Test; error?: undefined } | { data?: undefined; error: z.ZodError } {
  const options = { reportInput: true };
  const { data: keys, error } = testKeys.safeParse(given, options);
  return keys ? completion.safeParse({ keys, recipes }, options) : { error };
}

function testOf(keys: TestKeys, recipe: RecipeFacts | undefined, context: z.RefinementCtx): Test {
  const { name, images = '', timing, movie, distance: distanceCm, ppi, catchTrials } = keys;
  const buttons = mainButtonsOf(keys, recipe?.labels, context);
  const task = taskOf({ buttons, task: keys.task });
  const procedure = procedureIn(keys, task, context);
  if (!procedure) return z.NEVER;
  const test: Test = {
    name,
    title: keys.title ?? name,
    images,
    enabled: keys.enabled,
    practice: keys.practice,
    days: DAYS.filter((day) => keys.days?.includes(day) ?? true),
    procedure,
    timing: {
      stimulusMs: timing.stimulus ?? null,
      responseWindowMs: timing.responseWindow ?? null,
      gapMs: timing.gap,
      gapJitterMs: timing.gapJitter,
      buttonDelayMs: timing.buttonDelay,
    },
    movie: { frameMs: movie.frameTime, loop: movie.loop },
    background: keys.background,
    buttons,
    respondOn: keys.respondOn,
    showButtons: keys.showButtons ?? defaultShowButtons(task),
    screen: keys.screen ?? null,
    exitButton: keys.exitButton === null ? null : { ...DEFAULT_EXIT_BUTTON, ...keys.exitButton },
    nextButton: keys.nextButton,
    seed: keys.seed ?? null,
    faceDetection: keys.faceDetection,
    secondary: keys.secondary
      ? { buttons: buttonsOf(keys.secondary.buttons, keys.buttonStyle ?? 'original') }
      : null,
    ...(keys.harder === 'higher' && { harder: keys.harder }),
    ...(keys.scale && { scale: keys.scale }),
    ...(distanceCm !== undefined && { distanceCm }),
    ...(ppi !== DEFAULT_PPI && { ppi }),
    ...(keys.conditions && {
      conditions: conditionsOf(keys.conditions, { images, distanceCm, ppi }, context),
    }),
    ...(catchTrials && catchTrials.blank + catchTrials.easy > 0 && { catchTrials }),
    ...(keys.repeatInexact && { repeatInexact: true }),
    ...(keys.factors && Object.keys(keys.factors).length > 0 && { factors: keys.factors }),
    ...(keys.schedule && { schedule: keys.schedule }),
    ...(keys.instructions && { instructions: keys.instructions }),
    ...(keys.progress && { progress: true }),
    ...(keys.breakEvery && { breakEvery: keys.breakEvery }),
    ...(keys.sampling === 'independent' && { sampling: keys.sampling }),
    ...(keys.pauseAfter && { pauseAfter: keys.pauseAfter }),
    ...trialFieldsOf(keys, { distanceCm, ppi }, context),
  };
  refuseClashes(keys, test, context);
  return test;
}

/** Returns the settings of the one procedure or questionnaire that the keys give, or null if there is not exactly one. */
function procedureIn(keys: TestKeys, task: Task, context: z.RefinementCtx): Test['procedure'] | null {
  const given = KEY_GROUPS.filter((group) => nameOf(group) in keys);
  const [chosen] = given;
  if (!chosen || given.length > 1) {
    const message = chosen ? `has both ${given.slice(0, 2).map(nameOf).join(' and ')}` : 'has no procedure';
    refuser(context)('one-method', message, `Give exactly one of: ${KEY_GROUPS.map(nameOf).join(', ')}.`);
    return null;
  }
  for (const other of KEY_GROUPS.filter((group) => group !== chosen)) {
    for (const key of Object.keys(other).filter((key) => key in keys))
      refuser(context, key)(
        'misplaced-key',
        `goes with ${nameOf(other)}, not ${nameOf(chosen)}`,
        'Remove it.',
      );
  }
  const procedure = procedures.find((one) => one.keys === chosen);
  if (procedure) {
    return procedure.settings(keys, {
      task,
      refuse: (...path) => refuser(context, ...path),
    });
  }
  for (const key of [
    ...FOR_STIMULI.filter((key) => keys[key]),
    ...(keys.answerBy === 'touch' ? ['answerBy'] : []),
  ])
    refuser(context, key)('misplaced-key', 'has no meaning beside questions', 'Remove it.');
  return { method: 'questions', questions: keys.questions ?? [] };
}

/** Refuses keys that are each valid, but can't go together. */
function refuseClashes(keys: TestKeys, test: Test, context: z.RefinementCtx): void {
  const { catchTrials, timing } = test;
  if (!showsStimuli(test)) {
    const names = Object.keys(test.factors ?? {}).map(nameKey);
    const sameName = questionsOf(test)?.find(({ name }) => names.includes(nameKey(name)));
    if (sameName)
      refuser(context, 'factors')(
        'bad-column-name',
        `has "${sameName.name}", which is also a question's name`,
        'Rename one of them.',
      );
  } else if (test.secondary && timing.stimulusMs === null) {
    const hint = 'Its question follows the stimulus, so say how long that shows.';
    refuser(context, 'secondary')('secondary-needs-stimulus-time', 'needs timing.stimulus', hint);
  }
  if (showsStimuli(test)) refuseTrialClashes(test, context);
  if (test.conditions) refuseConditionFactors(test.conditions, test.factors ?? {}, context);
  const lengths = [...(keys.conditions ?? []).flatMap(({ at = [] }) => at), ...typedPlacesOf(keys).flat()];
  const inRealUnits = lengths.some(({ unit }) => unit !== 'px');
  if (inRealUnits && test.screen && isIpadMini(test.screen) && keys.ppi === DEFAULT_PPI) {
    refuser(context, 'screen')(
      'wrong-ppi',
      `is an iPad mini's, but ppi is ${DEFAULT_PPI}`,
      'Add "ppi: 326", or every place would be a fifth too near.',
    );
  }
  if (keys.days && keys.schedule) {
    refuser(context, 'days')(
      'days-and-schedule',
      'is given beside schedule',
      'A schedule says which days. Remove one of them.',
    );
  }
  const task = taskOf(test);
  if (catchTrials?.blank && task.kind === 'choose' && task.among > 1) {
    const hint =
      'A blank is passed by not pressing, so it needs a test with one button. Use easy trials alone.';
    refuser(context, 'catchTrials', 'blank')(
      'blank-needs-one-button',
      `can't go with ${task.among} buttons`,
      hint,
    );
  }
  if (catchTrials?.easy && test.images && showsStimuli(test) && easiestLevelOf(test) === null) {
    refuser(context, 'catchTrials', 'easy')(
      'no-easiest-level',
      'needs levels that are numbers, to know the easiest',
      'Number the levels, or remove it.',
    );
  }
}
