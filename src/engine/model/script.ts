// What one trial shows and asks. The stage, both previews, the checks of places and times and the simulator all read
// this description, and none of them works it out again from the test.
import { stimulusPath } from '../image-set.js';
import type { PictureName, Stimulus } from '../image-set.js';
import { expectedButton, taskOf } from './task.js';
import type { Task } from './task.js';
import type { Button, Condition, Offset, Test } from './test.js';
import type { Trial } from './trial.js';

/** The time from the stimulus's offset until the secondary task's buttons appear. */
const SECONDARY_DELAY_MS = 500;

export const CENTRE: Offset = { x: 0, y: 0 };

/** Every time in a script is in milliseconds from the trial's onset. */
export interface Script {
  task: Task;
  /** Later items are drawn over earlier ones. */
  items: Item[];
  /** When the presentation is over, or null if it lasts until the answer. A blank lasts as long as a stimulus would. */
  offsetMs: number | null;
  /** Each is asked once the one before it has been answered. The last is the one that is scored. */
  prompts: [Prompt, ...Prompt[]];
}

/** One still or movie, at a place and a time. */
export interface Item extends PictureName {
  at: Offset;
  onsetMs: number;
  /** Null if it shows until the answer. */
  durationMs: number | null;
  /** Null for a still. */
  movie: { frames: number; frameMs: number; loop: boolean } | null;
}

export type PromptName = 'main' | 'secondary';

/** One question to the participant. */
export interface Prompt {
  name: PromptName;
  /** The earliest time at which it takes an answer. */
  opensMs: number;
  /** The time at which the trial times out if this is still unanswered. Null for no limit. */
  closesMs: number | null;
  /** Its targets stay in sight even while they take no answer. */
  alwaysShown: boolean;
  targets: Target[];
  /** The right target, counted from 1. Null if no press is right, as on a blank. */
  expected: number | null;
}

/** A button that answers a prompt. */
export interface Target {
  button: Button;
  /** The file at the top of the test's image set that takes the place of the label, if the set has it. */
  picture: string;
}

/** The parts of a trial that decide what it shows and asks. */
export type ScriptedTrial = Pick<Trial, 'stimulus' | 'condition' | 'catch' | 'secondaryImage'>;

/** Returns the number of frames in a movie, or null for a still. */
export type FrameCounter = (picture: PictureName) => number | null;

/** Returns the script of a trial. Unless `framesIn` is given, every picture is taken for a still. */
export function scriptOf(test: Test, trial: ScriptedTrial, framesIn: FrameCounter = () => null): Script {
  const { timing, secondary } = test;
  const task = taskOf(test);
  const isBlank = trial.catch === 'blank';
  const stimulus = stimulusItem(test, trial, framesIn);
  const offsetMs = stimulus.durationMs;
  const items = isBlank ? [] : [stimulus];
  const main: Prompt = {
    name: 'main',
    opensMs: timing.buttonDelayMs,
    closesMs: timing.responseWindowMs,
    alwaysShown: test.showButtons === 'always',
    targets: targetsOf(test.buttons, 'button'),
    expected: expectedButton(task, isBlank ? null : trial.stimulus.name),
  };
  if (!secondary) return { task, items, offsetMs, prompts: [main] };

  // The secondary task lays one more picture over the stimulus, and asks about it first. The window is for that alone.
  const path = `secondaryImage${trial.secondaryImage ?? 1}.png`;
  const overlay: Item = { set: test.images, path, at: CENTRE, onsetMs: 0, durationMs: offsetMs, movie: null };
  const opensMs = (offsetMs ?? 0) + SECONDARY_DELAY_MS;
  const first: Prompt = {
    name: 'secondary',
    opensMs,
    closesMs: main.closesMs,
    alwaysShown: false,
    targets: targetsOf(secondary.buttons, 'secondaryButton'),
    expected: trial.secondaryImage,
  };
  return {
    task,
    items: [...items, overlay],
    offsetMs,
    prompts: [first, { ...main, opensMs, closesMs: null }],
  };
}

/** Returns the stimulus as an item. A movie that doesn't loop goes when it runs out, even if more time was allowed. */
function stimulusItem(test: Test, { stimulus, condition }: ScriptedTrial, framesIn: FrameCounter): Item {
  const set = stimulus.images ?? test.images;
  const path = stimulusPath(stimulus);
  const frames = framesIn({ set, path });
  const movie = frames === null ? null : { frames, ...test.movie };
  const movieMs = movie && !movie.loop ? movie.frames * movie.frameMs : Infinity;
  const durationMs = Math.min(test.timing.stimulusMs ?? Infinity, movieMs);
  return {
    set,
    path,
    at: condition?.at ?? CENTRE,
    onsetMs: 0,
    durationMs: durationMs === Infinity ? null : durationMs,
    movie,
  };
}

function targetsOf(buttons: readonly Button[], pictureStem: string): Target[] {
  return buttons.map((button, index) => ({ button, picture: `${pictureStem}${index + 1}.png` }));
}

/** Returns the prompt that is scored. */
export function mainPromptOf({ prompts }: Script): Prompt {
  return prompts.at(-1) as Prompt;
}

/** Returns a real trial of a condition, for a preview or a check. Unless a stimulus is given, it has a made-up one. */
export function sampleTrial(
  condition: Condition | null = null,
  stimulus: Stimulus = { level: '0', name: '1_1.png' },
): ScriptedTrial {
  return { stimulus: { ...stimulus, images: condition?.images }, condition, catch: null, secondaryImage: 1 };
}

/** Returns the script of a real trial for each way in which one can differ from another, apart from its stimulus. */
export function sampleScripts(
  test: Test,
  condition: Condition | null = null,
  framesIn?: FrameCounter,
): Script[] {
  const secondaryImages = test.secondary?.buttons.map((_, index) => index + 1) ?? [null];
  return secondaryImages.map((secondaryImage) =>
    scriptOf(test, { ...sampleTrial(condition), secondaryImage }, framesIn),
  );
}
