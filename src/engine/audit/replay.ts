// Runs one of our logs through the engine again, from its seed and its answers, and compares line by line.
import type { Images } from '../image-set.js';
import { event, onsetEvents, pressEvent } from '../log/events.js';
import type { Identifier, LogEvent } from '../log/events.js';
import { LogLines } from '../log/lines.js';
import { isInexactTrial } from '../log/test-log.js';
import type { LoggedTrial, TestLog } from '../log/test-log.js';
import { mainPromptOf, scriptOf } from '../model/script.js';
import type { Script } from '../model/script.js';
import type { Test } from '../model/test.js';
import type { Response } from '../model/trial.js';
import { endEvents, isOver } from '../run/loop.js';
import { answer, reply, start } from '../run/run.js';
import type { Difference } from './check-rules.js';

/** The lines that the rules decide, or that the rules depend on. The others tell of the screen, the camera and the clock. */
const COMPARED = new Set<string>([
  'next_question',
  'condition',
  'catch_trial',
  'currentStaircase',
  'currentReversal',
  'alternative',
  'presented_image',
  'presented_item',
  'presented_secondary_image',
  'secondary_button_press',
  'reaction_time',
  'button_press',
  'response_window_timeout',
  'answer_correct',
  'answer_incorrect',
  'hit_floor',
  'hit_ceiling',
  'reached_maximum_floor_ceiling_hits',
  'reversal',
  'ignored_response',
  'trial_repeated',
  'repeats_stopped',
  'test_paused',
  'pause_reply',
  'error',
  'test_finished',
  'test_interrupted',
  'exit_test',
] satisfies Identifier[]);

interface ComparedLine {
  number: number;
  id: string;
  data: string;
}

/**
 * Returns the first line at which a log differs from its replay, or null if there is none. A test may stop at any
 * point, so a log that matches as far as it goes has no difference.
 */
export function replayLog(log: TestLog, test: Test, images: Images, seed: number): Difference | null {
  const lines = comparedLines(log);
  const trials = new Map(log.trials.map((trial) => [trial.line, trial]));
  let at = 0;
  const next = () => lines[at]?.id;
  const match = (events: LogEvent[]): Difference | null => {
    for (const expected of events) {
      const line = lines[at++];
      if (!line) return null;
      if (lineText(line) !== lineText(expected)) return differenceAt(line, lineText(expected));
    }
    return null;
  };
  // The player's own errors, such as a picture that won't decode, stop a test just as Exit does.
  const stopped = () => next() === undefined || next() === 'exit_test' || next() === 'error';

  let run = start(test, images, seed);
  // A test with no trials, such as a diary, may be broken off before it ends.
  while (!run.trial && next() === 'test_interrupted') at++;
  let difference = run.error === null && stopped() ? null : match(endEvents(run));
  while (!difference && !isOver(run) && !stopped()) {
    if (next() === 'test_interrupted') {
      at++;
      continue;
    }
    if (run.paused || !run.trial) {
      const step = reply(run, { kind: lines[at]?.data === 'away' ? 'away' : 'watching' });
      difference = match(step.events);
      run = step.run;
      continue;
    }
    const logged = trials.get(lines[at]?.number ?? 0);
    difference = match(onsetEvents(run.trial));
    const script = scriptOf(test, run.trial);
    if (script.prompts.length > 1 && logged?.secondaryButton)
      difference ??= match([pressEvent(script.prompts[0], logged.secondaryButton)]);
    // After an interruption the same trial is shown again.
    if (difference || stopped() || next() === 'test_interrupted') continue;
    const response =
      next() === 'response_window_timeout' ? ({ kind: 'timeout' } as const) : pressOf(script, logged);
    if (!response) {
      const line = lines[next() === 'reaction_time' ? at + 1 : at];
      return line ? differenceAt(line, 'a press of one of the buttons, or a timeout') : null;
    }
    const step = answer(run, logged && isInexactTrial(logged) ? { ...response, inexact: true } : response);
    difference = match(step.events);
    run = step.run;
  }
  if (difference) return difference;
  if (!isOver(run) && next() === 'error') at++;
  while (next() === 'test_interrupted') at++;
  difference = match([event('exit_test')]);
  const extra = lines[at];
  return difference ?? (extra ? differenceAt(extra, 'nothing more') : null);
}

function pressOf(script: Script, trial: LoggedTrial | undefined): Response | null {
  if (!trial?.button || trial.button > mainPromptOf(script).targets.length) return null;
  const { button, reactionMs, secondaryButton } = trial;
  return {
    kind: 'press',
    button,
    reactionMs: reactionMs ?? 0,
    secondaryButton: secondaryButton ?? undefined,
  };
}

/**
 * Returns the lines that a replay must match. A line that isn't a log line is included, and so makes a difference,
 * unless it comes after the last one that is.
 */
function comparedLines({ text, firstLine, outcome }: TestLog): ComparedLine[] {
  // The last line of a log that was cut short may itself be incomplete.
  const cursor = new LogLines(
    outcome === 'interrupted' ? text.slice(0, text.lastIndexOf('\n') + 1) : text,
    firstLine,
  );
  const lines: ComparedLine[] = [];
  while (cursor.next()) {
    const { number, id } = cursor;
    if (id === '' || COMPARED.has(id))
      lines.push({ number, id, data: id === '' ? cursor.whole() : cursor.data() });
  }
  return lines.slice(0, lines.findLastIndex(({ id }) => id !== '') + 1);
}

function lineText({ id, data }: ComparedLine | LogEvent): string {
  return id === '' ? data : `${id}|${data?.trim() ?? '(null)'}`;
}

function differenceAt(line: ComparedLine, expected: string): Difference {
  return {
    line: line.number,
    message: `The log has ${lineText(line).slice(0, 100)}, but the replay gives ${expected}`,
  };
}
