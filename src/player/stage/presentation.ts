// One trial from onset to answer, driven by frame timestamps and presses. It draws nothing and reads no clock.
import type { Test } from '../../engine/model/test.js';
import { buttonsEvent, event, isInexact, jsonEvent, pressEvent } from '../../engine/log/events.js';
import type { LogEvent, StimulusTiming } from '../../engine/log/events.js';
import type { Response } from '../../engine/model/trial.js';
import type { Schedule } from './schedule.js';

/** A touch reaches the page a little after it happens, so a timeout waits this long for one made in time. */
const DELIVERY_MS = 50;

export type ButtonGroup = 'main' | 'secondary';

export interface Scene {
  /** The index of the stimulus's frame, or null for the background alone. */
  frame: number | null;
  buttons: ButtonGroup | null;
}

export interface Press {
  group: ButtonGroup;
  /** Counted from 1. */
  button: number;
  /** When the finger landed, and when the press counts: the same, unless the test responds on release. */
  downMs: number;
  atMs: number;
}

export interface Setting {
  test: Test;
  schedule: Schedule;
  periodMs: number;
  /** The timestamps of the Begin tap and of the onset frame. */
  beginMs: number;
  onsetMs: number;
  log: (event: LogEvent) => void;
}

export class Presentation {
  /** The answer and its time. It is final once `done`. */
  outcome: { response: Response; atMs: number } | null = null;
  private lastFrameMs: number;
  private missed = 0;
  private shownFrame: number | null = null;
  /** The most refreshes by which a change of picture was drawn after its frame began. */
  private held = 0;
  private offset: { atMs: number; refresh: number } | null = null;
  private timing: StimulusTiming | null = null;
  private open: { group: ButtonGroup; sinceMs: number } | null = null;
  private secondaryButton: number | undefined;

  constructor(private readonly setting: Setting) {
    this.lastFrameMs = setting.onsetMs;
  }

  /** The stimulus has gone and its timing is logged, so other work can no longer disturb it. */
  get quiet(): boolean {
    return this.timing !== null;
  }

  get done(): boolean {
    return this.quiet && this.outcome !== null;
  }

  /** The answer as the engine takes it, once the trial is done or stopped. */
  get response(): Response | null {
    const response = this.outcome?.response ?? null;
    return response && isInexact(this.timing) ? { ...response, inexact: true } : response;
  }

  /**
   * What to show in the frame with this timestamp, which began `lateMs` ago. The first call is with the onset's. After a
   * stall, a browser may run the frames that it had begun, with timestamps that look regular.
   */
  frame(timeMs: number, lateMs = 0): Scene {
    const { test, schedule, periodMs, onsetMs, log } = this.setting;
    const refresh = Math.round((timeMs - onsetMs) / periodMs);
    if (!this.quiet) this.missed += Math.max(0, Math.round((timeMs - this.lastFrameMs) / periodMs) - 1);
    this.lastFrameMs = timeMs;

    // Only the frame after the offset can tell whether the offset itself reached the screen on time.
    if (this.offset) this.measure();
    const closed =
      this.outcome !== null || (refresh >= schedule.closeAt && this.secondaryButton === undefined);
    const hiding = !this.offset && (closed || refresh >= schedule.offsetAt);
    if (hiding) this.offset = { atMs: timeMs, refresh };
    if (hiding && !this.outcome && refresh >= schedule.offsetAt) log(event('image_hidden'));

    const group = test.secondary && this.secondaryButton === undefined ? 'secondary' : 'main';
    if (!closed && refresh >= schedule.buttonsAt && this.open?.group !== group) {
      this.open = { group, sinceMs: timeMs };
      const secondary = group === 'secondary' && test.secondary;
      log(
        buttonsEvent(
          secondary ? 'presented_secondary_buttons' : 'presented_buttons',
          (secondary || test).buttons,
        ),
      );
    }
    if (!this.outcome && timeMs >= this.deadlineMs + DELIVERY_MS) {
      this.outcome = { response: { kind: 'timeout' }, atMs: this.deadlineMs };
    }
    const frame = this.offset ? null : schedule.frameAt(refresh);
    if (frame !== this.shownFrame) this.held = Math.max(this.held, Math.round(lateMs / periodMs));
    this.shownFrame = frame;
    return { frame, buttons: closed ? null : (this.open?.group ?? null) };
  }

  /** Judges a press by its own timestamps. It is `outside` if it fell before the onset or after the trial. */
  press({ group, button, downMs, atMs }: Press): 'taken' | 'outside' | 'unwanted' {
    const { test, onsetMs, log } = this.setting;
    if (this.outcome || downMs < onsetMs || atMs > this.deadlineMs) return 'outside';
    if (this.open?.group !== group || downMs < this.open.sinceMs) return 'unwanted';
    if (group === 'main') {
      const secondary = this.secondaryButton === undefined ? {} : { secondaryButton: this.secondaryButton };
      this.outcome = { response: { kind: 'press', button, reactionMs: atMs - onsetMs, ...secondary }, atMs };
    } else {
      [this.secondaryButton, this.open] = [button, null];
      log(pressEvent('secondary_button_press', test.secondary?.buttons ?? [], button));
    }
    return 'taken';
  }

  /** Ends the trial between frames, on Exit or an interruption, and logs how much of it was shown. */
  stop(timeMs: number): void {
    const { onsetMs, periodMs } = this.setting;
    this.offset ??= { atMs: timeMs, refresh: Math.round((timeMs - onsetMs) / periodMs) };
    this.measure();
  }

  /** With a secondary task, the window is for that answer only. */
  private get deadlineMs(): number {
    const { test, onsetMs } = this.setting;
    return this.secondaryButton === undefined
      ? onsetMs + (test.timing.responseWindowMs ?? Infinity)
      : Infinity;
  }

  private measure(): void {
    if (this.quiet || !this.offset) return;
    const { schedule, beginMs, onsetMs, log } = this.setting;
    const { atMs, refresh } = this.offset;
    const tenths = (ms: number) => Number(ms.toFixed(1));
    const overrun = refresh - Math.min(schedule.offsetAt, schedule.closeAt);
    this.timing = {
      onsetMs: tenths(onsetMs - beginMs),
      askedMs: schedule.askedMs === null ? null : tenths(schedule.askedMs),
      shownMs: tenths(atMs - onsetMs),
      refreshes: refresh,
      missed: Math.max(this.missed, this.held),
      ...(overrun > 0 && { overrun }),
      ...(schedule.askedMs !== null && refresh < schedule.offsetAt && { cutShort: true }),
    };
    log(jsonEvent('stimulus_timing', this.timing));
  }
}
