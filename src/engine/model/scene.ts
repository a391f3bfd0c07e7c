// What is on the screen at one moment of a trial. The stage and both previews only paint what this file composes.
import type { PictureName } from '../image-set.js';
import type { Item, Prompt, Script, TimeSpan } from './script.js';
import { FRAME_MS } from './test.js';
import type { Offset } from './test.js';

/** The file at the top of a test's image set that lies under every scene, if the set has it. */
export const BACKGROUND_PICTURE = 'background.png';

export interface Scene {
  /** Which of the script's intervals is under way, from 1, or 0 if none is. An interval may have no pictures. */
  interval: number;
  /** Later pictures are drawn over earlier ones. */
  pictures: ScenePicture[];
  /** The prompt that takes an answer now. */
  prompt: Prompt | null;
}

/** A still, or one frame of a movie, at its place. */
export interface ScenePicture extends PictureName {
  at: Offset;
  /** Counted from 0. */
  frame: number;
}

export const EMPTY_SCENE: Scene = { interval: 0, pictures: [], prompt: null };

/** Returns the whole number of refreshes nearest to a duration. An exact half rounds up, whatever floating point does. */
export function refreshesIn(ms: number, periodMs: number): number {
  return Math.round(ms / periodMs + 1e-4);
}

/** Returns the first refresh after something that begins at the onset. It lasts at least one, or for ever if null. */
export function endRefresh(durationMs: number | null, periodMs: number): number {
  return Math.max(1, refreshesIn(durationMs ?? Infinity, periodMs));
}

/** Returns the first refresh of a span, and the first after it. It is as long wherever in the trial it begins. */
export function refreshesOf({ onsetMs, durationMs }: TimeSpan, periodMs: number): [from: number, to: number] {
  const from = refreshesIn(onsetMs, periodMs);
  return [from, from + endRefresh(durationMs, periodMs)];
}

/** Returns a function that tells whether a span is under way at this refresh. */
export function underWayAt(refresh: number, periodMs: number): (span: TimeSpan) => boolean {
  return (span) => {
    const [from, to] = refreshesOf(span, periodMs);
    return refresh >= from && refresh < to;
  };
}

/**
 * Returns the scene at a refresh, counted from the trial's onset, when so many of its prompts have been answered. Every
 * change is placed from the onset, never from the change before it, so a late frame delays nothing that follows.
 */
export function sceneAt(script: Script, periodMs: number, refresh: number, answered: number): Scene {
  const prompt = script.prompts[answered];
  // The last answer, or the end of the response window, clears the screen.
  if (!prompt || refresh >= endRefresh(prompt.closesMs, periodMs)) return EMPTY_SCENE;
  const isUnderWay = underWayAt(refresh, periodMs);
  return {
    interval: script.intervals.findLastIndex(isUnderWay) + 1,
    pictures: script.items.filter(isUnderWay).map((item) => ({
      set: item.set,
      path: item.path,
      at: item.at,
      frame: frameAfter(refresh - refreshesIn(item.onsetMs, periodMs), item, periodMs),
    })),
    prompt: refresh >= refreshesIn(prompt.opensMs, periodMs) ? prompt : null,
  };
}

/** Returns the last frame of a movie whose own start, rounded as `refreshesIn` rounds it, is not after this refresh. */
function frameAfter(refreshes: number, { movie }: Item, periodMs: number): number {
  if (!movie || refreshes === 0) return 0;
  const frame = Math.floor(((refreshes + 0.5 - 2e-4) * periodMs) / movie.frameMs);
  return movie.loop ? frame % movie.frames : Math.min(frame, movie.frames - 1);
}

/** The moments that a preview can show: the stimulus's onset, the secondary task's question, and the wait for the main answer. */
export type Moment = 'stimulus' | 'secondary' | 'answer';

/**
 * Returns the scene that a preview shows for a moment. The buttons of a trial's only prompt are drawn with the stimulus
 * even if they come later, so that a researcher sees whether they cover it.
 */
export function sceneOfMoment(script: Script, moment: Moment): Scene {
  const { prompts } = script;
  const onset = refreshesIn(script.stimulus.onsetMs, FRAME_MS);
  if (moment === 'stimulus')
    return { ...sceneAt(script, FRAME_MS, onset, 0), prompt: prompts.length === 1 ? prompts[0] : null };
  const wanted = moment === 'answer' ? 'main' : moment;
  return { ...EMPTY_SCENE, prompt: prompts.find(({ name }) => name === wanted) ?? null };
}
