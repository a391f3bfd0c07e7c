// One trial from onset to answer, driven by frame timestamps and presses. It draws nothing and reads no clock.
import { event, isInexact, jsonEvent, pressEvent, promptEvent } from '../../engine/log/events.js';
import type { ItemTiming, LogEvent, StimulusTiming } from '../../engine/log/events.js';
import { EMPTY_SCENE, endRefresh, refreshesIn, sceneAt } from '../../engine/model/scene.js';
import type { Scene } from '../../engine/model/scene.js';
import type { Item, Prompt, PromptName, Script } from '../../engine/model/script.js';
import type { Offset } from '../../engine/model/test.js';
import type { Response } from '../../engine/model/trial.js';
import { responseOf } from '../../engine/run/responses.js';
import { SpanTimer } from './span-timer.js';
import type { FrameTime } from './span-timer.js';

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
  /** Where the finger landed, in a test that is answered by touch. */
  touch?: Offset;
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
  #lastFrameMs: number;
  #shown = EMPTY_SCENE;
  /** The timestamp of the frame in which the last interval began. It is Infinity until then. */
  #responseFromMs = Infinity;
  readonly #stimulus: SpanTimer<Item>;
  readonly #companions: SpanTimer<Item>[];
  /** Follows the whole presentation, with its empty intervals, so that nothing else runs in any of them. */
  readonly #whole: SpanTimer;
  #timing: StimulusTiming | null = null;
  #open: { prompt: Prompt; sinceMs: number } | null = null;
  /** The button that was pressed for each prompt so far. */
  readonly #answers: number[] = [];

  constructor(private readonly options: PresentationOptions) {
    const { script, periodMs, onsetMs } = options;
    this.#lastFrameMs = onsetMs;
    if (script.responseFromMs === 0) this.#responseFromMs = onsetMs;
    this.#stimulus = new SpanTimer(script.stimulus, periodMs);
    this.#companions = script.items.filter(({ role }) => role).map((item) => new SpanTimer(item, periodMs));
    this.#whole = new SpanTimer({ onsetMs: 0, durationMs: script.offsetMs }, periodMs);
  }

  /** Tells whether every picture has gone and its timing is logged, so that other work can no longer disturb it. */
  get quiet(): boolean {
    return this.#timing !== null;
  }

  get done(): boolean {
    return this.quiet && this.outcome !== null;
  }

  /** Returns the answer as the engine takes it, once the trial is done or stopped. */
  get response(): Response | null {
    const response = this.outcome?.response ?? null;
    return response && this.#wasInexact(this.#timing, this.#stimulus.span)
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
    const skipped = Math.round((timeMs - this.#lastFrameMs) / periodMs) - 1;
    this.#lastFrameMs = timeMs;
    if (refresh >= refreshesIn(script.responseFromMs, periodMs))
      this.#responseFromMs = Math.min(this.#responseFromMs, timeMs);

    const scene = this.outcome ? EMPTY_SCENE : sceneAt(script, periodMs, refresh, this.#answers.length);
    const held = looksTheSame(scene, this.#shown) ? 0 : Math.round(lateMs / periodMs);
    const report = { atMs: timeMs, refresh, skipped, held, cleared: scene === EMPTY_SCENE };
    const timers = [this.#stimulus, ...this.#companions, this.#whole];
    for (const timer of timers) timer.take(report);
    if (timers.every(({ isMeasured }) => isMeasured)) this.#measure(report);
    if (this.#stimulus.offset === report && !this.outcome && this.#stimulus.isOverAt(refresh))
      log(event('image_hidden'));
    if (scene.prompt && scene.prompt !== this.#open?.prompt) {
      this.#open = { prompt: scene.prompt, sinceMs: timeMs };
      log(promptEvent(scene.prompt));
    }
    if (!this.outcome && timeMs >= this.#deadlineMs + DELIVERY_MS) {
      this.outcome = { response: { kind: 'timeout' }, atMs: this.#deadlineMs };
    }
    this.#shown = scene;
    return scene;
  }

  /**
   * Logs a press as a double tap if it repeats one of the `earlier` presses too soon to be about this trial, and tells
   * whether it did. It goes by when the finger landed, even in a test that responds on release.
   */
  takesAsDoubleTap({ prompt, button, downMs }: Press, earlier: readonly Press[]): boolean {
    const { script, log } = this.options;
    const repeats = (press: Press) =>
      press.prompt === prompt && press.button === button && downMs - press.atMs <= DOUBLE_TAP_MS.afterPress;
    const isEarly =
      downMs >= this.#responseFromMs && downMs - this.#responseFromMs <= DOUBLE_TAP_MS.afterOnset;
    const pressed = script.prompts.find(({ name }) => name === prompt);
    if (this.outcome || !pressed || !isEarly || !earlier.some(repeats)) return false;
    log(pressEvent(pressed, button, 'double_tap'));
    return true;
  }

  /** Judges a press by its own timestamps. It is `outside` if it fell before the last interval or after the trial. */
  press({ prompt, button, downMs, atMs, touch }: Press): 'taken' | 'outside' | 'unwanted' {
    const { script, log } = this.options;
    if (this.outcome || downMs < this.#responseFromMs || atMs > this.#deadlineMs) return 'outside';
    if (this.#open?.prompt.name !== prompt || downMs < this.#open.sinceMs) return 'unwanted';
    this.#answers.push(button);
    // The engine logs the last press, when it scores the trial.
    if (this.#answers.length < script.prompts.length) log(pressEvent(this.#open.prompt, button));
    else
      this.outcome = {
        response: { ...responseOf(this.#answers, atMs - this.#responseFromMs), ...(touch && { touch }) },
        atMs,
      };
    this.#open = null;
    return 'taken';
  }

  /** Ends the trial between frames, on Exit or an interruption, and logs how much of it was shown. */
  stop(timeMs: number): void {
    const { onsetMs, periodMs } = this.options;
    this.#measure({ atMs: timeMs, refresh: Math.round((timeMs - onsetMs) / periodMs) });
  }

  /** Returns the timestamp at which the prompt that is still unanswered times out. */
  get #deadlineMs(): number {
    const { script, onsetMs } = this.options;
    return onsetMs + (script.prompts[this.#answers.length]?.closesMs ?? Infinity);
  }

  #wasInexact(timing: StimulusTiming | null, { movie }: Item): boolean {
    return isInexact(timing, !movie && this.outcome?.response.kind === 'press');
  }

  /** Logs the timing of each companion, and then that of the stimulus, which says how many of those were inexact. */
  #measure(now: FrameTime): void {
    if (this.quiet) return;
    const { script, periodMs, beginMs, log } = this.options;
    const timingOf = (timer: SpanTimer) =>
      timer.timing(now, beginMs, endRefresh(script.prompts[0].closesMs, periodMs));
    let inexactItems = 0;
    for (const timer of this.#companions) {
      const { role = 'extra', extra, path } = timer.span;
      const timing: ItemTiming = { role, extra, path, ...timingOf(timer) };
      if (this.#wasInexact(timing, timer.span)) inexactItems++;
      log(jsonEvent('item_timing', timing));
    }
    this.#timing = { ...timingOf(this.#stimulus), ...(inexactItems > 0 && { inexactItems }) };
    log(jsonEvent('stimulus_timing', this.#timing));
  }
}

/** Tells whether two scenes of one trial differ only in their buttons. */
function looksTheSame(a: Scene, b: Scene): boolean {
  return (
    a.interval === b.interval &&
    a.pictures.length === b.pictures.length &&
    a.pictures.every(({ path, at, frame }, index) => {
      const other = b.pictures[index];
      return path === other?.path && at === other.at && frame === other.frame;
    })
  );
}
