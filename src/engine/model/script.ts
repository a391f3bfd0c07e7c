// What one trial shows and asks. The stage, both previews, the checks of places and times and the simulator all read
// this description, and none of them works it out again from the test.
import { stimulusPath } from '../image-set.js';
import type { PictureName, Stimulus } from '../image-set.js';
import { alternativesOf, CENTRE, companionsOf } from './companions.js';
import type { Companion, PicturePicker } from './companions.js';
import { expectedButton, taskOf } from './task.js';
import type { Task } from './task.js';
import type { Button, Condition, Offset, Test } from './test.js';
import type { Trial } from './trial.js';

/** The time from the stimulus's offset until the secondary task's buttons appear. */
const SECONDARY_DELAY_MS = 500;

/** Every time in a script is in milliseconds from the trial's onset. */
export interface Script {
  task: Task;
  /** Later items are drawn over earlier ones. */
  items: Item[];
  /** The stimulus, which is among the items unless the trial is a blank. A blank lasts as long as a stimulus would. */
  stimulus: Item;
  /** One for each alternative, or one in all if there are none. They are as long as each other, whatever each shows. */
  intervals: TimeSpan[];
  /** The onset of the last interval. Reaction time counts from it. */
  responseFromMs: number;
  /** When the whole presentation is over, or null if some of it lasts until the answer. */
  offsetMs: number | null;
  /** Each is asked once the one before it has been answered. The last is the one that is scored. */
  prompts: [Prompt, ...Prompt[]];
}

export interface TimeSpan {
  onsetMs: number;
  /** Null if it lasts until the answer. */
  durationMs: number | null;
}

/** One still or movie, at a place and a time. Only a companion has a `role`. */
export interface Item extends PictureName, TimeSpan, Partial<Pick<Companion, 'role' | 'extra'>> {
  at: Offset;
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

/** A button that answers a prompt, or a place to touch. */
export interface Target {
  button: Button;
  /** The file at the top of the test's image set that takes the place of the label, if the set has it. */
  picture: string;
  /** If this is given, the button is not drawn, and a touch here presses it. */
  touchAt?: Offset | 'anywhere';
}

/** The parts of a trial that decide what it shows and asks. */
export type ScriptedTrial = Pick<
  Trial,
  'stimulus' | 'condition' | 'catch' | 'secondaryImage' | 'alternative' | 'companions'
>;

/** Returns the number of frames in a movie, or null for a still. */
export type FrameCounter = (picture: PictureName & Pick<Item, 'role' | 'extra'>) => number | null;

/** Returns the script of a trial. Unless `framesIn` is given, every picture is taken for a still. */
export function scriptOf(test: Test, trial: ScriptedTrial, framesIn: FrameCounter = () => null): Script {
  const { timing, secondary } = test;
  const { stimulus, alternative, companions = [] } = trial;
  const task = taskOf(test);
  const isBlank = trial.catch === 'blank';
  const places = alternativesOf(test, trial.condition);
  const itemFor = (picture: Partial<Companion> & Omit<Companion, 'role'>) => itemOf(test, picture, framesIn);
  const own = itemFor({
    set: stimulus.images ?? test.images,
    path: stimulusPath(stimulus),
    ...(places[(alternative ?? 1) - 1] ?? places[0]),
  });
  const others = companions.map(itemFor);
  const durationMs = longest(
    [own, ...others.filter(({ role }) => role === 'reference')].map((item) => item.durationMs),
  );
  const intervals = places.map(({ onsetMs }) => ({ onsetMs, durationMs }));
  const responseFromMs = intervals.at(-1)?.onsetMs ?? 0;
  const offsetMs = longest([...intervals, ...others].map(endOf));
  const items = [...(isBlank ? [] : [own]), ...others].sort((a, b) => a.onsetMs - b.onsetMs);
  const times = { stimulus: own, intervals, responseFromMs, offsetMs };

  const targets = targetsOf(test.buttons, 'button');
  const main: Prompt = {
    name: 'main',
    opensMs: responseFromMs + timing.buttonDelayMs,
    closesMs: timing.responseWindowMs && responseFromMs + timing.responseWindowMs,
    alwaysShown: test.showButtons === 'always',
    targets: test.answerBy
      ? targets.map((target, index) => ({
          ...target,
          touchAt: test.alternatives ? places[index]?.at : 'anywhere',
        }))
      : targets,
    expected: expectedButton(task, isBlank ? null : stimulus.name, alternative),
  };
  if (!secondary) return { task, items, ...times, prompts: [main] };

  // The secondary task lays one more picture over each interval, and asks about it first. The window is for that alone.
  const path = `secondaryImage${trial.secondaryImage ?? 1}.png`;
  const overlays = [...new Set(places.map(({ onsetMs }) => onsetMs))].map((onsetMs): Item => ({
    set: test.images,
    path,
    at: CENTRE,
    onsetMs,
    durationMs,
    movie: null,
  }));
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
    items: [...items, ...overlays],
    ...times,
    prompts: [first, { ...main, opensMs, closesMs: null }],
  };
}

/** Returns a picture as an item. A movie that doesn't loop goes when it runs out, even if more time was allowed. */
function itemOf(
  test: Test,
  picture: Partial<Companion> & Omit<Companion, 'role'>,
  framesIn: FrameCounter,
): Item {
  const frames = framesIn(picture);
  const movie = frames === null ? null : { frames, ...test.movie };
  const movieMs = movie && !movie.loop ? movie.frames * movie.frameMs : Infinity;
  const durationMs = Math.min(picture.durationMs ?? test.timing.stimulusMs ?? Infinity, movieMs);
  return { ...picture, durationMs: durationMs === Infinity ? null : durationMs, movie };
}

/** Returns the time at which a span is over, or null if it lasts until the answer. */
export function endOf({ onsetMs, durationMs }: TimeSpan): number | null {
  return durationMs === null ? null : onsetMs + durationMs;
}

/** Returns the greatest of some times, among which null stands for no limit. */
function longest(times: readonly (number | null)[]): number | null {
  return times.every((ms) => ms !== null) ? Math.max(...times) : null;
}

function targetsOf(buttons: readonly Button[], pictureStem: string): Target[] {
  return buttons.map((button, index) => ({ button, picture: `${pictureStem}${index + 1}.png` }));
}

/** Returns those of a prompt's targets that are drawn as buttons. */
export function drawnTargetsOf({ targets }: Prompt): Target[] {
  return targets.filter(({ touchAt }) => !touchAt);
}

/** Returns the prompt that is scored. */
export function mainPromptOf({ prompts }: Script): Prompt {
  return prompts.at(-1) as Prompt;
}

/** What a preview may choose of a trial. The rest is made up. */
export interface SampleChoices {
  condition?: Condition | null;
  stimulus?: Stimulus;
  alternative?: number;
  pick?: PicturePicker;
}

/** Returns a real trial of a test, for a preview or a check. */
export function sampleTrial(
  test: Test,
  {
    condition = null,
    stimulus = { level: '0', name: '1_1.png' },
    alternative = test.alternatives && 1,
    pick = () => '0/1_1.png',
  }: SampleChoices = {},
): ScriptedTrial {
  return {
    stimulus: { ...stimulus, images: condition?.images },
    condition,
    catch: null,
    secondaryImage: 1,
    alternative,
    companions: companionsOf(test, { condition, alternative, level: stimulus.level }, pick),
  };
}

/** Returns the script of one real trial. Every trial of a test has the same prompts, but for the places to touch. */
export function sampleScript(
  test: Test,
  condition: Condition | null = null,
  framesIn?: FrameCounter,
): Script {
  return scriptOf(test, sampleTrial(test, { condition }), framesIn);
}

/** Returns the script of a real trial for each way in which one can differ from another, apart from its pictures. */
export function sampleScripts(
  test: Test,
  condition: Condition | null = null,
  framesIn?: FrameCounter,
): Script[] {
  const numbersOf = (list: readonly unknown[] | undefined) =>
    list?.map((_, index) => index + 1) ?? [undefined];
  return numbersOf(test.alternatives).flatMap((alternative) =>
    numbersOf(test.secondary?.buttons).map((secondaryImage = 1) =>
      scriptOf(test, { ...sampleTrial(test, { condition, alternative }), secondaryImage }, framesIn),
    ),
  );
}
