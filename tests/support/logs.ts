// Logs as the player writes them, with the screen's and the camera's lines among the engine's.
import { normalCdf } from '../../src/engine/analysis/fit/sigmoids.js';
import {
  event,
  isInexact,
  jsonEvent,
  onsetEvents,
  pressEvent,
  promptEvent,
} from '../../src/engine/log/events.js';
import { beginEvent, logLines } from '../../src/engine/log/write.js';
import { mainPromptOf, scriptOf } from '../../src/engine/model/script.js';
import { randomFrom } from '../../src/engine/random.js';
import { answer, reply, responseFor, start } from '../../src/engine/run/run.js';

const DISPLAY = { screen: { width: 2048, height: 1536 }, pixelRatio: 2, refreshHz: 60 };
const VERDICTS = { C: 'correct', W: 'incorrect', T: 'timeout', I: 'ignored' };

/**
 * `acts` says what happens on each presentation: a string such as "CWT", a list of acts, or a function from the trial
 * and its index to an act. An act is {verdict, rtMs, missed, overrun, eyes, gapOverrun, falseAlarm}, where the verdict may also
 * be "interrupted". If it pauses the test, its `replies` is "watching" (the default), "away", or null for someone who never
 * comes back. When the acts run out, the participant exits. Returns the text and the trials that were written.
 */
export function sit(test, images, acts, { startMs = Date.UTC(2025, 2, 3, 9), ...given } = {}) {
  const who = {
    id: `log-${startMs}`,
    participant: 'p01',
    seed: 1,
    bundle: null,
    version: '0.1.0',
    device: 'Clinic iPad',
  };
  const sitting = { ...who, timeZone: 'UTC', display: DISPLAY, ...given };
  const actFor =
    typeof acts === 'function'
      ? acts
      : (_, index) => (acts[index]?.length ? { verdict: VERDICTS[acts[index]] } : acts[index]);
  let [run, clock, text] = [start(test, images, sitting.seed), startMs, ''];
  const write = (...events) => (text += logLines(clock, events));
  const written = [];
  write(beginEvent(test, sitting));

  for (let act; run.trial && !run.paused && (act = actFor(run.trial, written.length));) {
    const { trial } = run;
    const {
      verdict,
      rtMs = 600,
      missed = 0,
      overrun,
      eyes,
      gapOverrun,
      falseAlarm,
      replies = 'watching',
    } = act;
    const script = scriptOf(test, trial);
    if (falseAlarm) write(pressEvent(mainPromptOf(script), 1, 'false_alarm'));
    clock += trial.gapMs;
    write(...onsetEvents(trial));
    if (gapOverrun) write(jsonEvent('gap_overrun', { askedMs: 500, actualMs: 500 + gapOverrun }));
    const shownMs = 200.1 + (overrun ?? 0) * 16.7;
    const timing = {
      onsetMs: Math.round((clock - startMs) * 10) / 10,
      askedMs: 200,
      shownMs,
      refreshes: 12,
      missed,
      ...(overrun && { overrun }),
    };
    write(promptEvent(mainPromptOf(script)), event('image_hidden'), jsonEvent('stimulus_timing', timing));
    clock += rtMs;
    if (verdict === 'interrupted') {
      write(event('test_interrupted', 'hidden'), jsonEvent('test_resumed', DISPLAY));
      written.push({ trial, timing, verdict: null, response: { kind: 'none' }, events: [] });
      continue;
    }
    const response = {
      ...responseFor(test, trial, verdict, rtMs),
      ...(isInexact(timing) && { inexact: true }),
    };
    if (response.secondaryButton) {
      const [secondary] = script.prompts;
      write(promptEvent(secondary), pressEvent(secondary, response.secondaryButton));
    }
    const step = answer(run, response);
    write(...step.events);
    if (eyes !== undefined)
      write(event('distance_detection', `Question ${trial.question}: ${detection(eyes)}`));
    written.push({ trial, timing, verdict: step.verdict, response, events: step.events, eyes });
    run = step.run;
    if (run.paused && replies) {
      const replied = reply(run, { kind: replies });
      write(...replied.events);
      written.at(-1).reply = { kind: replies };
      run = replied.run;
    }
  }
  write(event('exit_test'));
  return { text, written, run };
}

function detection(eyes) {
  if (eyes === null) return 'No face detected';
  return `Detected facial features: left eye 500.00/400.50, right eye: ${(500 + eyes).toFixed(2)}/400.50, mouth: 600.25/200.00`;
}

/** Acts for `sit`, from a seeded observer with two buttons, on a display that sometimes misses a refresh. */
export function observer(threshold, sd, seed, missRate = 0.005) {
  const random = randomFrom(seed);
  return ({ stimulus }) => {
    const seen = normalCdf((Number(stimulus.level) - threshold) / sd);
    return {
      verdict: random.fraction() < 0.5 + 0.49 * seen ? 'correct' : 'incorrect',
      rtMs: 420 + (1 - seen) * 350 + 500 * random.fraction() ** 2,
      missed: random.fraction() < missRate ? 1 : 0,
    };
  };
}
