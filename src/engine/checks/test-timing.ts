// Durations that the screen can't show, or that leave the participant no way to answer.
import { isTopFile } from '../image-set.js';
import { sourceOf } from '../model/companions.js';
import { sampleScript } from '../model/script.js';
import type { Script } from '../model/script.js';
import { timeoutIsAnAnswer } from '../model/task.js';
import { FRAME_MS } from '../model/test.js';
import type { StimulusTest } from '../model/test.js';
import { errorAt, warningAt } from '../problem.js';
import type { AtKey, KeyPath, Problem } from '../problem.js';
import { procedureOf } from '../procedures/registry.js';
import { count, milliseconds } from '../words.js';
import type { ShownPictures } from './shown-pictures.js';

/** Lets 16.7ms pass for one frame. */
const SLACK_FRAMES = 0.01;

const PROGRESS_GAP_MS = 300;

/** Returns the problems of a test's durations. */
export function checkTiming(test: StimulusTest, shown: ShownPictures): Problem<AtKey>[] {
  const { stimulusMs, gapMs, gapJitterMs, buttonDelayMs } = test.timing;
  // With no movie to end it sooner, this script has the times that the test asks for.
  const script = sampleScript(test);
  const problems = [
    ...checkResponseWindow(test, script),
    ...wholeFrames(['timing', 'stimulus'], stimulusMs ?? 0),
    ...wholeFrames(['timing', 'gap'], gapJitterMs > 0 ? 0 : gapMs),
    ...wholeFrames(['timing', 'buttonDelay'], buttonDelayMs),
    ...(test.alternatives ?? []).flatMap(({ onsetMs }, index) =>
      wholeFrames(['alternatives', index, 'onset'], onsetMs),
    ),
    ...(test.extras ?? []).flatMap(({ onsetMs, durationMs = 0 }, index) => [
      ...wholeFrames(['extras', index, 'onset'], Math.abs(onsetMs)),
      ...wholeFrames(['extras', index, 'duration'], durationMs),
    ]),
    ...checkMovies(test, shown),
  ];
  if (test.progress && !test.nextButton && gapMs - gapJitterMs < PROGRESS_GAP_MS) {
    const message = `shows its progress only between trials, and its gap can be under ${milliseconds(PROGRESS_GAP_MS)}`;
    problems.push(
      warningAt('no-time-for-progress', ['progress'], message, 'Give it a longer one, such as "gap: 500ms".'),
    );
  }
  if (gapJitterMs > gapMs) {
    const message = `has a gapJitter of ${milliseconds(gapJitterMs)}, more than its gap of ${milliseconds(gapMs)}`;
    const hint =
      "A gap drawn below 0 is made positive, so gaps won't be even. Lengthen gap, or shorten gapJitter.";
    problems.push(warningAt('jitter-over-gap', ['timing', 'gapJitter'], message, hint));
  }
  return problems;
}

function checkResponseWindow(
  { procedure, catchTrials, timing }: StimulusTest,
  script: Script,
): Problem<AtKey>[] {
  const keys = ['timing', 'responseWindow'];
  const { task, stimulus, responseFromMs, prompts } = script;
  // Every time here counts from the last alternative's onset, as the window does.
  const window = timing.responseWindowMs;
  const opensMs = prompts[0].opensMs - responseFromMs;
  const offsetMs = stimulus.durationMs;
  if (window === null) {
    if (!timeoutIsAnAnswer(task)) return [];
    const hint = 'With one button, the only wrong answer is a timeout. Add timing.responseWindow.';
    if (procedureOf(procedure).adaptive || catchTrials)
      return [
        errorAt(
          'no-response-window',
          keys,
          'needs a wrong answer to be possible, but has one button and no response window',
          hint,
        ),
      ];
    // Pictures that stay until the press are pages of instructions, not things to detect.
    if (offsetMs === null) return [];
    return [warningAt('always-correct', keys, 'has one button and no response window', hint)];
  }
  if (window <= opensMs) {
    const message = `times out ${milliseconds(window)} after onset, but takes no answer until ${milliseconds(opensMs)}`;
    return [
      errorAt('no-time-to-answer', keys, message, 'The window runs from onset. Lengthen responseWindow.'),
    ];
  }
  const lastOnsetMs = Math.max(...script.items.map(({ onsetMs }) => onsetMs)) - responseFromMs;
  if (window <= lastOnsetMs) {
    const message = `times out after ${milliseconds(window)}, so an extra that begins after ${milliseconds(lastOnsetMs)} is never shown`;
    return [
      warningAt('stimulus-cut-short', keys, message, 'Lengthen responseWindow, or bring the extra forward.'),
    ];
  }
  if (offsetMs === null || window >= offsetMs) return [];
  const message = `times out after ${milliseconds(window)}, before its stimulus of ${milliseconds(offsetMs)} is over`;
  return [
    warningAt('stimulus-cut-short', keys, message, 'The window runs from onset. Lengthen responseWindow.'),
  ];
}

function checkMovies(test: StimulusTest, shown: ShownPictures): Problem<AtKey>[] {
  const { movie, timing, conditions = [null] } = test;
  // With no movie to end them sooner, these items have the times that the test asks for.
  const movies = conditions
    .flatMap((condition) => sampleScript(test, condition).items)
    .filter(({ path }) => !isTopFile(path))
    .map((item) => ({ item, frames: shown.of(item)?.frames ?? 0 }))
    .filter(({ frames }) => frames > 1)
    .sort((a, b) => b.frames - a.frames);
  if (movies.length === 0) return [];
  const truncated = new Map<string, Problem<AtKey>>();
  for (const { item, frames } of movies) {
    const { extra, durationMs } = item;
    const shownMs = durationMs ?? timing.responseWindowMs ?? Infinity;
    const movieMs = frames * movie.frameMs;
    const keys = extra
      ? ['extras', extra - 1, 'duration']
      : ['timing', durationMs ? 'stimulus' : 'responseWindow'];
    if (movieMs - shownMs <= FRAME_MS / 2 || truncated.has(keys.join())) continue;
    const message = `stops ${extra ? `extra ${extra} ` : ''}after ${milliseconds(shownMs)}, but a movie of ${count(frames, 'frame')} takes ${milliseconds(movieMs)}`;
    // A recipe that gives times or speeds refuses any other frameTime.
    const isDrawn = (sourceOf(test, item) ?? test).recipe !== undefined;
    const hint = `Lengthen ${String(keys.at(-1))}, or shorten ${isDrawn ? "the recipe's movie" : 'frameTime'}.`;
    truncated.set(keys.join(), warningAt('movie-truncated', keys, message, hint));
  }
  return [...wholeFrames(['movie', 'frameTime'], movie.frameMs), ...truncated.values()];
}

function wholeFrames(keys: KeyPath, duration: number): Problem<AtKey>[] {
  const frames = duration / FRAME_MS;
  if (duration === 0 || Math.abs(frames - Math.max(1, Math.round(frames))) <= SLACK_FRAMES) return [];
  const key = String(keys.at(-1));
  const message = `has ${key === 'onset' ? 'an' : 'a'} ${key} of ${milliseconds(duration)}, which is ${frames.toFixed(2)} frames at 60 Hz`;
  const choices = [Math.floor(frames), Math.ceil(frames)]
    .filter((whole) => whole > 0)
    .map((whole) => `${count(whole, 'frame')} (${milliseconds(whole * FRAME_MS)})`);
  return [
    warningAt('partial-frame', keys, message, `A screen shows whole frames. Write ${choices.join(' or ')}.`),
  ];
}
