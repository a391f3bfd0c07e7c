// One trial from onset to answer, driven by frame timestamps and presses. It draws nothing and reads no clock.
import { event, isInexact, jsonEvent, pressEvent, promptEvent } from '../../engine/log/events.js';
import type { LogEvent, StimulusTiming } from '../../engine/log/events.js';
import { EMPTY_SCENE, endRefresh, sceneAt } from '../../engine/model/scene.js';
import type { Scene } from '../../engine/model/scene.js';
import type { Prompt, PromptName, Script } from '../../engine/model/script.js';
import type { Response } from '../../engine/model/trial.js';
import { responseOf } from '../../engine/run/responses.js';

/** A press this soon after the last one on its button, and this soon after the onset, is the end of a double tap. */
const DOUBLE_TAP_MS = { afterPress: 700, afterOnset: 150 };
/** A touch reaches the page a little after it happens, so a timeout waits this long for one made in time. */
const DELIVERY_MS = 50;

export interface Press {
  prompt: PromptName;
  /** Counted from 1. */
  button: number;
  /** When the finger landed, and when the press counts: the same, unless the test responds on release. */
  downMs: number;
  atMs: number;
}

export interface PresentationOptions {
  script: Script;
  periodMs: number;
  /** The timestamps of the Begin tap and of the onset frame. */
  beginMs: number;
  onsetMs: number;
  log: (event: LogEvent) => void;
}

/** Follows a trial's script refresh by refresh, takes its presses, and measures how long it was really shown. */
export class Presentation {
  /** The answer and its time. It is final once `done`. */
  outcome: { response: Response; atMs: number } | null = null;
  private lastFrameMs: number;
  private missed = 0;
  private shown = EMPTY_SCENE;
  /** The most refreshes by which a change of picture was drawn after its frame began. */
  private held = 0;
  private offset: { atMs: number; refresh: number } | null = null;
  private timing: StimulusTiming | null = null;
  private open: { prompt: Prompt; sinceMs: number } | null = null;
  /** The button that was pressed for each prompt so far. */
  private readonly answers: number[] = [];

  constructor(private readonly options: PresentationOptions) {
    this.lastFrameMs = options.onsetMs;
  }

  /** Tells whether the stimulus has gone and its timing is logged, so that other work can no longer disturb it. */
  get quiet(): boolean {
    return this.timing !== null;
  }

  get done(): boolean {
    return this.quiet && this.outcome !== null;
  }

  /** Returns the answer as the engine takes it, once the trial is done or stopped. */
  get response(): Response | null {
    const response = this.outcome?.response ?? null;
    const isStill = this.options.script.items.every(({ movie }) => !movie);
    return response && isInexact(this.timing, isStill && response.kind === 'press')
      ? { ...response, inexact: true }
      : response;
  }

  /**
   * Returns what to show in the frame with this timestamp, which began `lateMs` ago. The first call is with the onset's.
   * After a stall, a browser may run the frames that it had begun, with timestamps that look regular.
   */
  frame(timeMs: number, lateMs = 0): Scene {
    const { script, periodMs, onsetMs, log } = this.options;
    const refresh = Math.round((timeMs - onsetMs) / periodMs);
    if (!this.quiet) this.missed += Math.max(0, Math.round((timeMs - this.lastFrameMs) / periodMs) - 1);
    this.lastFrameMs = timeMs;

    // Only the frame after the offset can tell whether the offset itself reached the screen on time.
    if (this.offset) this.measure();
    const scene = this.outcome ? EMPTY_SCENE : sceneAt(script, periodMs, refresh, this.answers.length);
    if (!this.offset && !scene.presenting) {
      this.offset = { atMs: timeMs, refresh };
      if (!this.outcome && refresh >= endRefresh(script.offsetMs, periodMs)) log(event('image_hidden'));
    }
    if (scene.prompt && scene.prompt !== this.open?.prompt) {
      this.open = { prompt: scene.prompt, sinceMs: timeMs };
      log(promptEvent(scene.prompt));
    }
    if (!this.outcome && timeMs >= this.deadlineMs + DELIVERY_MS) {
      this.outcome = { response: { kind: 'timeout' }, atMs: this.deadlineMs };
    }
    if (!looksTheSame(scene, this.shown)) this.held = Math.max(this.held, Math.round(lateMs / periodMs));
    this.shown = scene;
    return scene;
  }

  /**
   * Logs a press as a double tap if it repeats one of the `earlier` presses too soon to be about this trial, and tells
   * whether it did. It goes by when the finger landed, even in a test that responds on release.
   */
  takesAsDoubleTap({ prompt, button, downMs }: Press, earlier: readonly Press[]): boolean {
    const { script, onsetMs, log } = this.options;
    const repeats = (press: Press) =>
      press.prompt === prompt && press.button === button && downMs - press.atMs <= DOUBLE_TAP_MS.afterPress;
    const isEarly = downMs >= onsetMs && downMs - onsetMs <= DOUBLE_TAP_MS.afterOnset;
    const pressed = script.prompts.find(({ name }) => name === prompt);
    if (this.outcome || !pressed || !isEarly || !earlier.some(repeats)) return false;
    log(pressEvent(pressed, button, 'double_tap'));
    return true;
  }

  /** Judges a press by its own timestamps. It is `outside` if it fell before the onset or after the trial. */
  press({ prompt, button, downMs, atMs }: Press): 'taken' | 'outside' | 'unwanted' {
    const { script, onsetMs, log } = this.options;
    if (this.outcome || downMs < onsetMs || atMs > this.deadlineMs) return 'outside';
    if (this.open?.prompt.name !== prompt || downMs < this.open.sinceMs) return 'unwanted';
    this.answers.push(button);
    // The engine logs the last press, when it scores the trial.
    if (this.answers.length < script.prompts.length) log(pressEvent(this.open.prompt, button));
    else this.outcome = { response: responseOf(this.answers, atMs - onsetMs), atMs };
    this.open = null;
    return 'taken';
  }

  /** Ends the trial between frames, on Exit or an interruption, and logs how much of it was shown. */
  stop(timeMs: number): void {
    const { onsetMs, periodMs } = this.options;
    this.offset ??= { atMs: timeMs, refresh: Math.round((timeMs - onsetMs) / periodMs) };
    this.measure();
  }

  /** Returns the timestamp at which the prompt that is still unanswered times out. */
  private get deadlineMs(): number {
    const { script, onsetMs } = this.options;
    return onsetMs + (script.prompts[this.answers.length]?.closesMs ?? Infinity);
  }

  private measure(): void {
    if (this.quiet || !this.offset) return;
    const { script, periodMs, beginMs, onsetMs, log } = this.options;
    const { atMs, refresh } = this.offset;
    const tenths = (ms: number) => Number(ms.toFixed(1));
    const askedRefresh = endRefresh(script.offsetMs, periodMs);
    const overrun = refresh - Math.min(askedRefresh, endRefresh(script.prompts[0].closesMs, periodMs));
    this.timing = {
      onsetMs: tenths(onsetMs - beginMs),
      askedMs: script.offsetMs === null ? null : tenths(script.offsetMs),
      shownMs: tenths(atMs - onsetMs),
      refreshes: refresh,
      missed: Math.max(this.missed, this.held),
      ...(overrun > 0 && { overrun }),
      ...(script.offsetMs !== null && refresh < askedRefresh && { cutShort: true }),
    };
    log(jsonEvent('stimulus_timing', this.timing));
  }
}

/** Tells whether two scenes of one trial differ only in their buttons. */
function looksTheSame(a: Scene, b: Scene): boolean {
  return (
    a.presenting === b.presenting &&
    a.pictures.length === b.pictures.length &&
    a.pictures.every(({ path, at, frame }, index) => {
      const other = b.pictures[index];
      return path === other?.path && at === other.at && frame === other.frame;
    })
  );
}
