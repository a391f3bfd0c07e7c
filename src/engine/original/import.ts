// Makes a participant file from the original app's settings. Settings that match our defaults are left out.
import { addTest, toYaml } from '../config/edit.js';
import type { Value } from '../config/edit.js';
import { keyName } from '../keys/values.js';
import type { OriginalButton, OriginalSettings } from '../log/original/read-keys.js';
import type { TestLog } from '../log/test-log.js';
import type { Provenance } from '../log/write.js';
import { DEFAULT_EXIT_BUTTON, defaultButtonLook } from '../model/layout.js';
import { defaultShowButtons, taskOf } from '../model/task.js';
import { DAYS, FRAME_MS } from '../model/test.js';
import type { ButtonLook, Test } from '../model/test.js';

type YamlKeys = Record<string, Value | undefined>;

/** A log of our own also holds the settings that the original has no keys for. */
export type OriginalTest = OriginalSettings & {
  ours?: Provenance & Pick<Test, 'instructions' | 'distanceCm' | 'ppi' | 'progress'>;
};

/** Returns the settings to import from a log, with psypad's additional ones if psypad wrote it. */
export function originalTestOf({ settings, provenance, test }: TestLog): OriginalTest {
  const { instructions, distanceCm, ppi, progress } = test;
  return {
    ...settings,
    ours: provenance ? { ...provenance, instructions, distanceCm, ppi, progress } : undefined,
  };
}

export interface ImportResult {
  text: string;
  tests: string[];
  /** What the researcher should check, because the original didn't say it or we can't repeat it. */
  notes: { test: number; message: string; hint: string }[];
}

/**
 * Returns a participant file that holds these tests, with notes on what to check. Tests whose settings are the same
 * become one. Without `images`, each image set is named after its test.
 */
export function importTests(originals: readonly OriginalTest[], images?: string): ImportResult {
  const distinct = new Map(originals.map((original) => [testYaml(original, images), original]));
  const text = [...distinct.keys()].reduce((file, test) => addTest(file, test), '# Imported from PsyPad.\n');
  const kept = [...distinct.values()];
  return {
    text,
    tests: kept.map(nameOf),
    notes: kept.flatMap((original, test) =>
      notesOn(original, images).map(([what, hint]) => ({
        test,
        message: `"${nameOf(original)}" ${what}`,
        hint,
      })),
    ),
  };
}

const nameOf = ({ name }: OriginalSettings) => name?.trim() || 'Imported test';

function imagesFor(original: OriginalTest): string {
  const words = nameOf(original)
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return original.ours?.images || (words?.join('-').slice(0, 64) ?? 'images');
}

function testYaml(original: OriginalTest, images = imagesFor(original)): string {
  const { timing, movie, exitButton, secondary, days, seed, ours } = original;
  const frames = Number(((movie.frameMs ?? FRAME_MS) / FRAME_MS).toFixed(4));
  const duration = (ms?: number | null) => (typeof ms === 'number' ? `${ms}ms` : undefined);
  const comment = original.description?.trim().replace(/\s+/g, ' ');
  const keys = toYaml({
    name: nameOf(original),
    title: unlessDefault(original.name, original.title),
    instructions: ours?.instructions,
    images,
    enabled: unlessDefault(true, original.enabled),
    practice: unlessDefault(false, original.practice),
    days: days?.length === DAYS.length ? undefined : days,
    ...procedureKeys(original),
    timing: unlessEmpty({
      stimulus: duration(timing.stimulusMs),
      responseWindow: duration(timing.responseWindowMs),
      gap: duration(unlessDefault(0, timing.gapMs)),
      gapJitter: duration(unlessDefault(0, timing.gapJitterMs)),
      buttonDelay: duration(unlessDefault(0, timing.buttonDelayMs)),
    }),
    movie: unlessEmpty({
      frameTime: frames === 1 ? undefined : `${frames} frames`,
      loop: unlessDefault(false, movie.loop),
    }),
    background: unlessDefault('#000000', original.background),
    buttons: original.buttons?.map((button, index) => buttonKeys(button, index, ours?.keys)),
    respondOn: unlessDefault('press', ours?.respondOn ?? 'release'),
    showButtons: unlessDefault(defaultShowButtons(taskOf(original)), ours?.showButtons),
    screen: ours?.madeFor ?? undefined,
    distance: ours?.distanceCm === undefined ? undefined : `${ours.distanceCm}cm`,
    ppi: ours?.ppi,
    progress: ours?.progress,
    exitButton: exitButton === null ? false : unlessEmpty(lookKeys(exitButton ?? {}, DEFAULT_EXIT_BUTTON)),
    nextButton: unlessDefault(false, original.nextButton),
    seed: typeof seed === 'number' ? seed >>> 0 : undefined,
    faceDetection: unlessDefault(false, original.faceDetection),
    secondary: secondary
      ? { buttons: secondary.buttons.map((button, index) => buttonKeys(button, index, ours?.secondaryKeys)) }
      : undefined,
  });
  return comment ? `# ${comment}\n${keys}` : keys;
}

function procedureKeys({ staircases, levels, ours }: OriginalTest): YamlKeys {
  if (staircases.length > 0)
    return { staircases: staircases.map((rule) => ({ ...rule, reversals: undefined })) };
  const counts = new Map<string, number>();
  for (const { level, trials } of levels) counts.set(level, (counts.get(level) ?? 0) + trials);
  return counts.size > 0
    ? { mocs: { levels: Object.fromEntries(counts), noRepeats: unlessDefault(false, ours?.noRepeats) } }
    : {};
}

function buttonKeys(
  { text, ...given }: OriginalButton,
  index: number,
  keyboard: Provenance['keys'] = [],
): Value {
  const usual = defaultButtonLook(index);
  // Every button here has a label. One that had none gets its number, in a colour that doesn't show.
  const blank = text?.trim() === '';
  const key = keyboard[index];
  const more = unlessEmpty({
    ...lookKeys(blank ? { ...given, color: given.background ?? usual.background } : given, usual),
    key: key ? keyName(key) : undefined,
  });
  const label = text?.trim() || String(index + 1);
  return more ? { text: label, ...more } : label;
}

function lookKeys(look: Partial<ButtonLook>, usual: ButtonLook): YamlKeys {
  const keys = Object.keys(usual) as (keyof ButtonLook)[];
  const same = (key: keyof ButtonLook) => String(look[key]).toLowerCase() === String(usual[key]);
  return Object.fromEntries(keys.map((key) => [key, same(key) ? undefined : look[key]]));
}

function notesOn(original: OriginalTest, images: string | undefined): [message: string, hint: string][] {
  const { staircases, timing, buttons = [], ours } = original;
  const notes: [string, string][] = [];
  if (ours) return notes;
  staircases.forEach(({ reversals = 0, steps }, index) => {
    if (steps && steps.length < reversals)
      notes.push([
        `asks for ${reversals} reversals in staircase ${index}, but has ${steps.length} steps`,
        'Add the rest.',
      ]);
  });
  if (images === undefined)
    notes.push([`names no image set, so it uses "${imagesFor(original)}"`, 'Change that, or give --images.']);
  // App 1.0 had no response window.
  const responseWindow = original.app === '1.x' ? null : timing.responseWindowMs;
  const times = Object.entries({ stimulus: timing.stimulusMs, responseWindow, gap: timing.gapMs });
  const unknown = times.filter(([, ms]) => ms === undefined).map(([key]) => `timing.${key}`);
  if (unknown.length > 0)
    notes.push([
      `gives nothing readable for ${unknown.join(', ')}`,
      'Add what the test had. Without it there is no limit, or no gap.',
    ]);
  if (buttons.some(({ text }) => !text?.trim()))
    notes.push([
      'has buttons with no label, which are now numbered',
      'Give them labels that mean something in a log.',
    ]);
  if (defaultShowButtons(taskOf({ buttons })) === 'always')
    notes.push([
      'now shows its one button between stimuli too',
      'For the old way, add "showButtons: withStimulus".',
    ]);
  return notes;
}

function unlessDefault<T>(usual: T, value: T | undefined): T | undefined {
  return value === usual ? undefined : value;
}

function unlessEmpty(keys: YamlKeys): YamlKeys | undefined {
  return Object.values(keys).some((value) => value !== undefined) ? keys : undefined;
}
