// The keys of `csf`, and what it needs of the rest of its test.
import type * as z from 'zod';
import { mapping } from '../../keys/shapes.js';
import { wholeNumber } from '../../keys/values.js';
import { LIMITS } from '../../limits.js';
import type { ContrastSteps, CsfSettings } from '../../model/procedure-settings.js';
import { ASSUMED_FALSE_ALARM_RATE, chanceOf, hasRightAnswers } from '../../model/task.js';
import type { Test } from '../../model/test.js';
import { indexOfRepeat } from '../../order.js';
import { warningAt } from '../../problem.js';
import type { AtKey, Problem } from '../../problem.js';
import { towardEasier } from '../../scale.js';
import { figure } from '../../statistics.js';
import { count } from '../../words.js';
import { GRID_KEYS, lapse, refuseOverlappingRates, spread } from '../bayesian/keys.js';
import type { LevelRange } from '../drawn-levels.js';
import { refuseUnusableRange } from '../joint/procedure.js';
import type { ProcedureContext } from '../procedure.js';
import { contrastStepsOf, frequencyOf } from './stimuli.js';

export const FEWEST_FREQUENCIES = 3;
export const MOST_TRIALS = 1000;
/** The default spread, in log units of contrast. */
export const LOG_SPREAD = 0.2;
/** No eye's spread is under this many log units, so one that is was probably not given in levels. */
const LEAST_LOG_SPREAD = 0.04;
/** A range of contrasts outside these comes from a mistake in the scale. */
const CONTRASTS = { least: 0.00001, most: 10 };

export const keys = mapping({
  min: GRID_KEYS.min,
  max: GRID_KEYS.max,
  trials: wholeNumber(1, MOST_TRIALS)
    .default(50)
    .describe('The number of trials, for all frequencies together.'),
  guess: GRID_KEYS.guess,
  spread: spread
    .optional()
    .describe(
      `The SD of the psychometric function, in levels. If absent, as many as make ${LOG_SPREAD} log units: 2 at a \`logStep\` of 0.1.`,
    ),
  lapse: lapse.default(0.02).describe('The chance of missing the plainest stimulus.'),
});

/** Returns the contrast at an end of a range that no stimulus could have, if there is one. */
export function impossibleContrast({ min, max }: LevelRange, steps: ContrastSteps): number | undefined {
  return [min, max]
    .map((level) => steps.atZero * 10 ** (steps.logStep * level))
    .find((contrast) => !(contrast >= 0.999 * CONTRASTS.least && contrast <= 1.001 * CONTRASTS.most));
}

/** Returns the settings of a `csf`, and refuses a test whose levels are not contrasts, or whose conditions are not frequencies. */
export function csfSettings(given: z.output<typeof keys>, test: ProcedureContext): CsfSettings {
  const { task, refuse } = test;
  const { min, max, trials, guess = chanceOf(task, ASSUMED_FALSE_ALARM_RATE) } = given;
  refuseUnusableRange(given, (key) => refuse('csf', key));
  refuseOverlappingRates(guess, given.lapse, refuse('csf', 'lapse'));
  if (!hasRightAnswers(task))
    refuse('csf')(
      'misplaced-key',
      "can't go with task: compare",
      'It finds what can just be seen. Use questPlus.',
    );
  const contrast = checkedContrast(given, test);
  return {
    method: 'csf',
    min,
    max,
    trials,
    guess,
    spread: given.spread ?? Number((LOG_SPREAD / Math.abs(contrast.logStep)).toPrecision(12)),
    lapse: given.lapse,
    frequencies: checkedFrequencies(test),
    contrast,
  };
}

function checkedContrast(
  range: LevelRange,
  { scale, harder, namesRecipe, refuse }: ProcedureContext,
): ContrastSteps {
  const steps = contrastStepsOf(scale);
  if (!steps) {
    const has = scale
      ? `its scale is in ${scale.unit}${'step' in scale ? ', with no logStep' : ''}`
      : 'it has no scale';
    const message = `needs a scale in contrast with a logStep, but ${has}`;
    const hint = `Give the ${namesRecipe ? 'recipe' : 'test'} a scale such as { unit: contrast, atZero: 0.001, logStep: 0.1 }.`;
    refuse('csf')('csf-needs-contrast', message, hint);
    return { atZero: NaN, logStep: NaN };
  }
  const impossible = impossibleContrast(range, steps);
  if (impossible !== undefined) {
    const message = `reaches a contrast of ${figure(impossible)}, outside ${CONTRASTS.least} to ${CONTRASTS.most}`;
    refuse('csf')(
      'bad-range',
      message,
      'Correct min, max or the scale. For per cent, its unit is "% contrast".',
    );
  } else if (Math.sign(steps.logStep) !== towardEasier(harder)) {
    const hint = `Write "harder: ${steps.logStep > 0 ? 'lower' : 'higher'}".`;
    refuse('csf')('csf-needs-contrast', 'needs lower contrasts to be harder', hint);
  }
  return steps;
}

function checkedFrequencies({ conditions = [], namesRecipe, refuse }: ProcedureContext): number[] {
  const frequencies = conditions.map(frequencyOf);
  const known = frequencies.filter((frequency) => frequency !== null);
  const distinct = new Set(known).size;
  const unknown = conditions[frequencies.indexOf(null)];
  const repeated = known[indexOfRepeat(known)];
  const refuseWith = (message: string, hint: string) => refuse('csf')('csf-needs-frequencies', message, hint);
  const remedy = namesRecipe
    ? 'Give the recipe conditions such as { frequency: [1.5, 3, 6, 12, 18] }.'
    : 'Give each condition a factor in cycles a degree, as in "factors: { frequency: 3 }".';
  if (unknown && distinct > 0)
    refuseWith(
      `needs a frequency for each condition, but "${unknown.name}" has none in cycles a degree`,
      remedy,
    );
  else if (distinct < FEWEST_FREQUENCIES)
    refuseWith(
      `needs at least ${FEWEST_FREQUENCIES} frequencies, but the test has ${distinct || 'none'}`,
      remedy,
    );
  else if (repeated !== undefined) {
    const [first, second] = conditions.filter((_, index) => frequencies[index] === repeated);
    const message = `measures one curve, but "${first?.name ?? ''}" and "${second?.name ?? ''}" have the same frequency`;
    refuseWith(
      message,
      'Make a test for each curve. To show a stimulus at one of several places, use alternatives.',
    );
  } else if (distinct > LIMITS.csfFrequencies)
    refuseWith(
      `has ${count(distinct, 'frequency', 'frequencies')}, over the limit of ${LIMITS.csfFrequencies}`,
      'Eight are enough for its curve.',
    );
  return known;
}

/** Returns warnings of a `csf` that can run, but would give a wrong curve. */
export function csfWarnings({ spread: given, contrast }: CsfSettings, test: Test): Problem<AtKey>[] {
  const problems: Problem<AtKey>[] = [];
  const logSpread = given * Math.abs(contrast.logStep);
  if (logSpread < LEAST_LOG_SPREAD) {
    const message = `has a spread of ${count(given, 'level')}, which is ${figure(logSpread)} log units, and steeper than any eye`;
    problems.push(warningAt('csf-spread', ['csf', 'spread'], message, 'Give it in levels, or remove it.'));
  }
  const sets = (test.conditions ?? []).map(({ images = test.images }) => images);
  const repeat = indexOfRepeat(sets);
  if (repeat >= 0) {
    const message = `shows the same pictures, "${sets[repeat] ?? ''}", at two frequencies`;
    const hint = 'A factor only names a frequency. Give each condition its own "images".';
    problems.push(warningAt('csf-same-pictures', ['conditions', repeat], message, hint));
  }
  return problems;
}
