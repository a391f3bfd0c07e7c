// Works out the test of a log that has no `psypad.test`. Such a log is from the original app, or from our first player.
import { DEFAULT_EXIT_BUTTON, defaultButtonLook } from '../../model/layout.js';
import type { Button } from '../../model/test.js';
import type { Evidence } from '../../procedures/procedure.js';
import type { LoggedProcedure } from '../../procedures/registry.js';
import type { LoggedTest, LoggedTrial, TestLog } from '../test-log.js';
import type { Provenance } from '../write.js';
import type { OriginalButton, OriginalSettings, OriginalStaircase } from './read-keys.js';

/**
 * Returns as much of a test as the original app's keys describe. If psypad wrote the log, `ours` adds the settings that
 * those keys can't express.
 */
export function testFromOriginal(settings: OriginalSettings, ours: Provenance | null): LoggedTest {
  const {
    name,
    title = name,
    enabled,
    practice,
    days,
    timing,
    movie,
    background,
    nextButton,
    seed,
  } = settings;
  const { buttons, secondary, exitButton, faceDetection } = settings;
  const [width, height] = ours?.madeFor?.split('x').map(Number) ?? [];
  return {
    name,
    title,
    enabled,
    practice,
    days,
    timing,
    movie,
    background,
    nextButton,
    seed,
    faceDetection,
    procedure: procedureOf(settings, ours?.noRepeats ?? false),
    buttons: buttons && buttonsWithDefaults(buttons, ours?.keys),
    secondary: secondary && { buttons: buttonsWithDefaults(secondary.buttons, ours?.secondaryKeys) },
    exitButton: exitButton && { ...DEFAULT_EXIT_BUTTON, ...definedFields(exitButton) },
    images: ours?.images,
    respondOn: ours?.respondOn ?? 'release',
    showButtons: ours?.showButtons ?? 'withStimulus',
    screen: width && height ? { width, height } : null,
  };
}

function procedureOf(
  { method, staircases, levels }: OriginalSettings,
  noRepeats: boolean,
): LoggedProcedure | undefined {
  if (method === undefined) return undefined;
  return method === 'mocs' ? { method, levels, noRepeats } : { method, staircases: staircases.map(ruleOf) };
}

/**
 * Returns a staircase's rule. The original app gives the number of reversals apart from the steps, and may have too few
 * steps for it. Then the number is kept in place of the steps.
 */
function ruleOf({ reversals, steps, ...rest }: OriginalStaircase) {
  return steps?.length === (reversals ?? steps?.length) ? { ...rest, steps } : { ...rest, reversals };
}

function buttonsWithDefaults(buttons: OriginalButton[], keys: Provenance['keys'] = []): Button[] {
  return buttons.map((button, index) => ({
    ...defaultButtonLook(index),
    text: '',
    ...definedFields(button),
    key: keys[index] ?? null,
  }));
}

function definedFields<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

/**
 * Infers the procedure from the trials, for a log whose settings don't name it. Only a staircase's trials carry a
 * staircase number, and only those of a MOCS have a total.
 */
export function procedureOfTrials(
  trials: readonly LoggedTrial[],
  { staircases }: OriginalSettings,
): LoggedProcedure | undefined {
  if (trials.some(({ staircase }) => staircase !== null))
    return { method: 'staircase', staircases: staircases.map(ruleOf) };
  return trials.some(({ total }) => total !== null)
    ? { method: 'mocs', levels: [], noRepeats: false }
    : undefined;
}

/**
 * Returns how far a log can be trusted to count floor and ceiling hits as psypad does. App 1.1 counted them in its own
 * way, and so did 2.0 and 2.1, which no key tells from 2.2.
 */
export function hitCountsOf({ provenance, settings }: TestLog): Evidence['hitCounts'] {
  return provenance ? 'exact' : settings.app === '2.x' ? 'likely' : 'unknown';
}

/** Tells whether a test is a one-question survey, which the original app marks with the MOCS `1:1`. */
export function isSurvey({ procedure, conditions }: LoggedTest): boolean {
  const [only, another] = procedure?.method === 'mocs' && !conditions ? procedure.levels : [];
  return only?.level === '1' && only.trials === 1 && !another;
}
