import type { Test } from '../model/test.js';
import type { Images } from '../image-set.js';
import { buttonsEvent, event, onsetEvents, pressEvent } from '../log/events.js';
import type { LogEvent } from '../log/events.js';
import { beginEvent, logLines } from '../log/write.js';
import type { LogHeader } from '../log/write.js';
import type { Response, Trial, Verdict } from '../model/trial.js';
import { endEvents } from '../run/loop.js';
import { SECONDARY_DELAY_MS } from '../run/responses.js';
import { answer, responseFor, start } from '../run/run.js';
import type { Run } from '../run/run.js';

/** How long a simulated participant takes over each press, unless told otherwise. */
export const PRESS_MS = 800;

export interface SimulatedLog {
  text: string;
  run: Run;
  /** How many of the verdicts the test took. */
  used: number;
}

/**
 * The log of a participant who earns these verdicts, and exits if they run out first. No screen is involved, so
 * there are no `stimulus_timing` lines.
 */
export function simulatedLog(
  test: Test,
  images: Images,
  header: LogHeader,
  startMs: number,
  verdicts: readonly Verdict[],
): SimulatedLog {
  let run = start(test, images, header.seed);
  let clock = startMs;
  let text = logLines(clock, [beginEvent(test, header), ...endEvents(run)]);
  let used = 0;
  for (const verdict of verdicts) {
    const { trial } = run;
    if (!trial) break;
    const onset = clock + trial.gapMs;
    const response = responseFor(test, trial, verdict, answerMs(test, PRESS_MS, false));
    const answeredMs = answerMs(test, PRESS_MS, response.kind === 'timeout');
    const step = answer(run, response);
    text += logLines(onset, onsetEvents(trial));
    for (const [ms, line] of screenEvents(test, trial, response))
      if (ms < answeredMs) text += logLines(onset + ms, [line]);
    text += logLines((clock = onset + answeredMs), step.events);
    run = step.run;
    if (run.trial && test.nextButton) text += logLines((clock += PRESS_MS), [event('next_button')]);
    used++;
  }
  return { text: text + logLines(clock, [event('exit_test')]), run, used };
}

/** From onset to the end of a trial, for a participant who takes `pressMs` over each press that they make. */
export function answerMs({ timing, secondary }: Test, pressMs: number, timedOut: boolean): number {
  const window = timing.responseWindowMs;
  if (timedOut && window !== null) return window;
  if (secondary) return (timing.stimulusMs ?? 0) + SECONDARY_DELAY_MS + 2 * pressMs;
  return Math.min(timing.buttonDelayMs + pressMs, (window ?? Infinity) - 1);
}

/** What the screen does after onset, each with its time from onset. */
function screenEvents(test: Test, trial: Trial, response: Response): [number, LogEvent][] {
  const { timing, secondary, buttons } = test;
  const offset = timing.stimulusMs ?? Infinity;
  const events: [number, LogEvent][] = [];
  if (!secondary || trial.secondaryImage === null) {
    events.push([
      test.showButtons === 'always' ? 0 : timing.buttonDelayMs,
      buttonsEvent('presented_buttons', buttons),
    ]);
  } else {
    const asked = offset + SECONDARY_DELAY_MS;
    events.push([asked, buttonsEvent('presented_secondary_buttons', secondary.buttons)]);
    if (response.kind === 'press') {
      events.push([
        asked + PRESS_MS,
        pressEvent('secondary_button_press', secondary.buttons, response.secondaryButton ?? 1),
      ]);
      events.push([asked + PRESS_MS, buttonsEvent('presented_buttons', buttons)]);
    }
  }
  events.push([offset, event('image_hidden')]);
  return events.sort(([a], [b]) => a - b);
}
