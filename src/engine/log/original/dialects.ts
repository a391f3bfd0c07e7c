// What a log that has no `psypad.test` says of its test: one from the original app, or from our first player.
import { DEFAULT_EXIT_BUTTON, defaultButtonLook } from '../../model/layout.js';
import type { Button } from '../../model/test.js';
import type { LoggedTest, LoggedTrial, TestLog } from '../test-log.js';
import type { Provenance } from '../write.js';
import type { Evidence } from '../../procedures/procedure.js';
import type { LoggedProcedure } from '../../procedures/registry.js';
import type { OriginalButton, OriginalSettings, OriginalStaircase } from './read-keys.js';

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
    buttons: buttons && wholeButtons(buttons, ours?.keys),
    secondary: secondary && { buttons: wholeButtons(secondary.buttons, ours?.secondaryKeys) },
    exitButton: exitButton && { ...DEFAULT_EXIT_BUTTON, ...known(exitButton) },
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

/** The original gives the number of reversals apart from the steps, and may have too few steps for it. */
function ruleOf({ reversals, steps, ...rest }: OriginalStaircase) {
  return steps?.length === (reversals ?? steps?.length) ? { ...rest, steps } : { ...rest, reversals };
}

function wholeButtons(buttons: OriginalButton[], keys: Provenance['keys'] = []): Button[] {
  return buttons.map((button, index) => ({
    ...defaultButtonLook(index),
    text: '',
    ...known(button),
    key: keys[index] ?? null,
  }));
}

function known<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

/** Where the settings don't name the procedure, the trials still tell: only staircases are numbered, and only a MOCS has a total. */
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

/** App 1.1 counted hits in its own way, and so did 2.0 and 2.1, which no key tells from 2.2. */
export function hitCountsOf({ provenance, settings }: TestLog): Evidence['hitCounts'] {
  return provenance ? 'exact' : settings.app === '2.x' ? 'likely' : 'unknown';
}

/** The original's mark for a one-question survey is the MOCS `1:1`. */
export function isSurvey({ procedure, conditions }: LoggedTest): boolean {
  const [only, another] = procedure?.method === 'mocs' && !conditions ? procedure.levels : [];
  return only?.level === '1' && only.trials === 1 && !another;
}
