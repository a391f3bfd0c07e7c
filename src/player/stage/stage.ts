// Runs a test's trials on screen: gap, presentation, answer, and the next. Time comes only from frame timestamps
// and input events. Storing, decoding and face detection all wait until no stimulus is showing.

import type { Stimulus } from '../../engine/image-set.js';
import { isMovie } from '../../engine/image-set.js';
import { event, jsonEvent, onsetEvents, pressEvent } from '../../engine/log/events.js';
import type { LogEvent } from '../../engine/log/events.js';
import type { Trial } from '../../engine/model/trial.js';
import { messageOf } from '../../engine/problem.js';
import type { Strategy } from '../../engine/procedures/strategy.js';
import { possibleNextStimuli } from '../../engine/run/look-ahead.js';
import { advanceRun, LEAD_IN_MS } from '../../engine/run/loop.js';
import type { StimulusRun } from '../../engine/run/loop.js';
import type { Decoded } from '../device/bundle-calls.js';
import { LEFT_ALONE, RESUME_WITHIN_MS } from '../device/journal.js';
import type { Journal } from '../device/journal.js';
import type { Sounds } from '../extras/sounds.js';
import type { StageCanvas } from './canvas.js';
import { Controls } from './controls.js';
import type { Decoder } from './decoder.js';
import { BOUNCE_MS, ignoreClickOfPress, listenForPresses, timeOf } from './input.js';
import { Presentation } from './presentation.js';
import type { ButtonGroup, Press } from './presentation.js';
import { frameWaiter } from './refresh.js';
import { scheduleOf } from './schedule.js';
import { watchViewport } from './viewport.js';

/** An onset may wait this many refreshes for a frame that isn't already running late, by this share of one. */
const [ONSET_RETRIES, LATE] = [3, 0.2];
/** The camera's frame is copied about this long before the onset, so that the copying is over by then. */
const CAMERA_LEAD_MS = 100;
/** The progress mark shows only in gaps that are sure to be this long, and goes this long before one could end. */
const PROGRESS = { shortestGapMs: 300, leadMs: 100 };

/** Takes a camera frame now. The function returned finds the face in it, later. */
export type FaceCapture = (question: number) => () => Promise<LogEvent>;

export interface Rig {
  strategy: Strategy;
  container: HTMLElement;
  canvas: StageCanvas;
  decoder: Decoder;
  /** The files at the top of the image set, by name. */
  pictures: ReadonlyMap<string, ImageBitmap>;
  sounds: Sounds | null;
  captureFace: FaceCapture | null;
  periodMs: number;
  journal: Journal;
  /** The timestamp from which onsets are logged. */
  beginMs: number;
}

/** Why the stage stopped. `failed` is an error in the log. */
export type Ending = 'finished' | 'exited' | 'failed' | Pause;

/** The test can go on, and a trial that was broken off is then shown again. `paused` is the device's doing. */
export type Pause = 'paused' | 'exit-tapped' | 'break';

export function isPause(stop: Ending): stop is Pause {
  return stop === 'paused' || stop === 'exit-tapped' || stop === 'break';
}

interface Gap {
  fromMs: number;
  ms: number;
  /** The least that its jitter could have made it. */
  shortestMs: number;
}

class Stop extends Error {
  constructor(
    readonly ending: Ending,
    readonly events: LogEvent[] = [],
  ) {
    super(ending);
  }
}

/** The screen is kept awake, so nothing else would stop a test that someone has walked away from. */
function pauseIfLeft(idleMs: number): void {
  if (idleMs > RESUME_WITHIN_MS) throw new Stop('paused', [event('test_interrupted', LEFT_ALONE)]);
}

export class Stage {
  private readonly controller = new AbortController();
  private readonly nextFrame = frameWaiter(this.controller.signal);
  private readonly controls: Controls;
  private readonly idleButtons: ButtonGroup | null;
  /** Storing and face detection that must be over before the next onset. */
  private readonly chores = new Set<Promise<unknown>>();
  private presentation: Presentation | null = null;
  private findFace: (() => Promise<LogEvent>) | undefined;
  private dueStimulus: Stimulus | undefined;
  private answering: ButtonGroup = 'main';
  private lastPressMs = performance.now();
  private nextPressedMs: number | null = null;

  constructor(
    private readonly rig: Rig,
    public run: StimulusRun,
  ) {
    this.controls = new Controls(run.test, rig.pictures);
    this.idleButtons = run.test.showButtons === 'always' ? 'main' : null;
  }

  /** Shows trials until the test ends or breaks off. Throws if an answer can't be stored. */
  async perform(): Promise<Ending> {
    const { container, canvas, pictures, journal } = this.rig;
    canvas.reset(pictures.get('background.png'));
    container.append(this.controls.root);
    this.listen();
    try {
      await this.trials();
      return this.run.error === null ? 'finished' : 'failed';
    } catch (stop) {
      if (!(stop instanceof Stop)) throw stop;
      this.presentation?.stop(performance.now());
      this.score();
      if (!this.run.trial) return 'finished';
      journal.log(...stop.events);
      return stop.ending;
    } finally {
      this.controller.abort();
      this.controls.root.remove();
      canvas.show([]);
      await Promise.allSettled(this.chores);
    }
  }

  private async trials(): Promise<void> {
    const { timing, nextButton, breakEvery = Infinity } = this.run.test;
    let gap: Gap = { fromMs: performance.now(), ms: LEAD_IN_MS, shortestMs: LEAD_IN_MS };
    this.decodeAhead();
    for (let { trial } = this.run; trial;) {
      const { onsetMs, frames } = await this.awaitOnset(trial, gap);
      this.rig.journal.log(...onsetEvents(trial));
      const actualMs = onsetMs - gap.fromMs;
      if (actualMs > gap.ms + 1.5 * this.rig.periodMs) {
        this.rig.journal.log(
          jsonEvent('gap_overrun', { askedMs: Math.round(gap.ms), actualMs: Math.round(actualMs) }),
        );
      }
      const answeredMs = await this.present(trial, frames, onsetMs);
      const { counted } = this.run;
      this.score();
      ({ trial } = this.run);
      if (!trial) return;
      this.decodeAhead();
      if (this.run.counted > counted && this.run.counted % breakEvery === 0) throw new Stop('break');
      const fromMs = nextButton ? await this.awaitNext() : answeredMs;
      gap = { fromMs, ms: trial.gapMs, shortestMs: timing.gapMs - timing.gapJitterMs };
    }
  }

  /** A blank takes the length of a movie from a neighbour, which is decoded in its place and never drawn. */
  private decodeAhead(): void {
    const { trial } = this.run;
    const following = possibleNextStimuli(this.rig.strategy, this.run);
    this.dueStimulus = trial?.catch === 'blank' ? (following[0] ?? this.dueStimulus) : trial?.stimulus;
    this.rig.decoder.want(...(this.dueStimulus ? [this.dueStimulus] : []), ...following);
  }

  private showProgress(shown: boolean): void {
    if (this.run.test.progress)
      this.controls.showProgress(shown ? this.rig.strategy.done(this.run.strategyState) : null);
  }

  /** The frame nearest the due time; or, if the stimulus or the last answer isn't ready, the first one after that. */
  private async awaitOnset(trial: Trial, gap: Gap): Promise<{ onsetMs: number; frames: readonly Decoded[] }> {
    const { decoder, periodMs, captureFace } = this.rig;
    const dueMs = gap.fromMs + gap.ms;
    // The mark goes at the same point of every gap, so that its going gives no onset away.
    const markUntilMs =
      gap.shortestMs < PROGRESS.shortestGapMs ? 0 : gap.fromMs + gap.shortestMs - PROGRESS.leadMs;
    this.showProgress(performance.now() < markUntilMs);
    decoder.lookAheadUntil(dueMs - periodMs);
    this.controls.show(this.idleButtons);
    for (let retries = 0; ;) {
      const onsetMs = await this.nextFrame();
      if (onsetMs >= markUntilMs) this.showProgress(false);
      const frames = this.chores.size === 0 && this.decoded();
      if (!frames) continue;
      if (captureFace && !this.findFace && onsetMs > dueMs - CAMERA_LEAD_MS) {
        this.findFace = captureFace(trial.question);
        continue;
      }
      if (onsetMs < dueMs - periodMs / 2) continue;
      if (performance.now() - onsetMs > LATE * periodMs && retries++ < ONSET_RETRIES) continue;
      decoder.lookAheadUntil(0);
      return { onsetMs, frames };
    }
  }

  private decoded(): readonly Decoded[] | null {
    try {
      return this.dueStimulus ? this.rig.decoder.ready() : [];
    } catch (error) {
      throw new Stop('failed', [event('error', messageOf(error))]);
    }
  }

  /** Starts within the onset frame, and gives the time of the answer or timeout. */
  private async present(trial: Trial, frames: readonly Decoded[], onsetMs: number): Promise<number> {
    const { canvas, decoder, pictures, sounds, periodMs, beginMs, journal } = this.rig;
    const { test } = this.run;
    const movieFrames = this.dueStimulus && isMovie(this.dueStimulus.name) ? frames.length : null;
    const schedule = scheduleOf(test, movieFrames, periodMs);
    const log = (line: LogEvent) => journal.log(line);
    const presentation = (this.presentation = new Presentation({
      test,
      schedule,
      periodMs,
      beginMs,
      onsetMs,
      log,
    }));
    const [drawn, at] = trial.catch === 'blank' ? [[], undefined] : [frames, trial.condition?.at];
    const overlay = pictures.get(`secondaryImage${trial.secondaryImage ?? 0}.png`);

    for (let timeMs = onsetMs, showing = false; ; timeMs = await this.nextFrame()) {
      const scene = presentation.frame(timeMs, performance.now() - timeMs);
      const frame = scene.frame === null ? undefined : drawn[scene.frame];
      const visible = scene.frame === null ? [] : [frame?.bitmap, overlay].filter((picture) => !!picture);
      const buttons = scene.buttons ?? this.idleButtons;
      if (canvas.show(visible, at, frame?.opaque)) this.controls.showAfterFrame(buttons);
      else this.controls.show(buttons);
      this.answering = scene.buttons ?? this.answering;
      if (showing !== (scene.frame !== null)) sounds?.play(showing ? 'off' : 'on');
      showing = scene.frame !== null;

      if (presentation.done) return presentation.outcome?.atMs ?? timeMs;
      if (!presentation.outcome) pauseIfLeft(timeMs - onsetMs);
      if (presentation.quiet) {
        decoder.lookAheadUntil(Infinity);
        this.logFace();
      }
    }
  }

  /** Takes the presentation's answer, if it has one, and starts to store it. */
  private score(): void {
    const response = this.presentation?.response;
    [this.presentation, this.answering] = [null, 'main'];
    this.logFace();
    if (!response) return;
    const { run, verdict, events } = advanceRun(this.rig.strategy, this.run, response);
    this.run = run;
    if (verdict !== 'ignored') this.rig.sounds?.play(verdict);
    this.rig.journal.log(...events);
    this.addChore(this.rig.journal.save(run.trial ? 'running' : 'over', response));
  }

  private logFace(): void {
    if (this.findFace) this.addChore(this.findFace().then((line) => this.rig.journal.log(line)));
    this.findFace = undefined;
  }

  private addChore(work: Promise<unknown>): void {
    this.chores.add(work);
    work.then(
      () => this.chores.delete(work),
      (error: unknown) => this.controller.abort(error),
    );
  }

  /** Gives the time at which Next was pressed. It appears late enough that a bounce can't press it. */
  private async awaitNext(): Promise<number> {
    this.showProgress(true);
    this.rig.decoder.lookAheadUntil(Infinity);
    this.nextPressedMs = null;
    this.controls.show(null);
    for (const sinceMs = performance.now(); ;) {
      const timeMs = await this.nextFrame();
      pauseIfLeft(timeMs - sinceMs);
      const pressedMs = this.nextPressedMs as number | null;
      if (pressedMs !== null) {
        this.rig.journal.log(event('next_button'));
        return pressedMs;
      }
      if (timeMs > this.lastPressMs + BOUNCE_MS) this.controls.show('next');
    }
  }

  private press(press: Press): void {
    if (press.downMs < this.lastPressMs + BOUNCE_MS) return;
    const result = this.presentation?.press(press) ?? 'outside';
    if (result === 'taken') {
      this.lastPressMs = press.atMs;
      ignoreClickOfPress();
    }
    if (result === 'outside' && this.controls.showing === 'main' && this.idleButtons) {
      this.rig.journal.log(pressEvent('false_alarm', this.run.test.buttons, press.button));
    }
  }

  private listen(): void {
    const { controller, controls } = this;
    const { signal } = controller;
    const pause = (cause: string) => controller.abort(new Stop('paused', [event('test_interrupted', cause)]));
    const pauseIfHidden = () => document.hidden && pause('the player was hidden');
    const next = (cause: Event) => {
      if (controls.showing === 'next') this.nextPressedMs = timeOf(cause);
    };
    listenForPresses(
      this.run.test,
      controls,
      { group: () => this.answering, press: (press) => this.press(press) },
      signal,
    );
    controls.exit?.addEventListener('click', () => controller.abort(new Stop('exit-tapped')));
    controls.next.addEventListener('click', next);
    addEventListener('keydown', (key) => [' ', 'Enter'].includes(key.key) && !key.repeat && next(key), {
      signal,
    });
    for (const type of ['pointerdown', 'pointerup', 'touchend', 'keydown'])
      addEventListener(type, () => this.rig.sounds?.wake(), { signal });
    watchViewport(pause, signal);
    document.addEventListener('visibilitychange', pauseIfHidden, { signal });
    pauseIfHidden();
  }
}
