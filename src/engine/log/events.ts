// What a log can say. The first group of identifiers is the original app's; facts that it never logged get new ones.
import { stimulusPath } from '../image-set.js';
import type { Companion } from '../model/companions.js';
import type { Prompt } from '../model/script.js';
import type { Milestone, Trial } from '../model/trial.js';

export type Identifier =
  | 'test_begin'
  | 'next_question'
  | 'currentStaircase'
  | 'currentReversal'
  | 'presented_image'
  | 'presented_buttons'
  | 'image_hidden'
  | 'reaction_time'
  | 'button_press'
  | 'response_window_timeout'
  | 'answer_correct'
  | 'answer_incorrect'
  | Milestone
  | 'next_button'
  | 'presented_secondary_image'
  | 'presented_secondary_buttons'
  | 'secondary_button_press'
  | 'ignored_response'
  | 'distance_detection'
  | 'error'
  | 'test_finished'
  | 'exit_test'
  // A `StimulusTiming` as JSON, after every stimulus and before its answer.
  | 'stimulus_timing'
  // `{"askedMs":500,"actualMs":640}`, after a trial's onset lines: its gap grew, as decoding or storage was late.
  | 'gap_overrun'
  // A press between trials while the buttons show, as `button_press` spells it.
  | 'false_alarm'
  // A second tap on the button of the last answer, too soon to be an answer itself, as `button_press` spells it.
  | 'double_tap'
  // Its data is `code: words`. The display can't give what the test asks; the participant was told before Begin.
  | 'display_warning'
  // The test broke off, with the cause. A trial that has no answer before this line is not scored.
  | 'test_interrupted'
  // The test goes on from the same trial, with the device's `MeasuredDisplay` as JSON.
  | 'test_resumed'
  // After `next_question`: the trial's condition, by name, and its kind if it is a catch trial.
  | 'condition'
  | 'catch_trial'
  // Before `presented_image`: the alternative at which the stimulus is, from 1.
  | 'alternative'
  // After `presented_image`: a `Companion` as JSON, for each reference and extra.
  | 'presented_item'
  // Before `stimulus_timing`: an `ItemTiming` as JSON, for each of those.
  | 'item_timing'
  // Before `button_press`: `{"x":-310,"y":12}`, where the touch fell, in device pixels right of and above the centre.
  | 'touch'
  // After an answer: the trial was inexact, or was a comparison that timed out, so it doesn't count. After too many
  // inexact trials in a row, the rest count as they are.
  | 'trial_repeated'
  | 'repeats_stopped'
  // `{"name":"sleep","answer":7}`. The last for each name counts.
  | 'question_answer'
  // A rest between trials, in seconds.
  | 'break_taken'
  // `{"timeouts":8,"fromQuestion":13}`: the participant is asked whether they were watching the trials from that one on.
  | 'test_paused'
  // Their reply, `watching` or `away`. Those trials count only after `watching`.
  | 'pause_reply'
  // A sound that was due, and that the device did not play.
  | 'sound_lost';

/** The cause of a `test_interrupted` that the participant asked for, and then took back. */
export const EXIT_TAPPED = 'Exit was tapped';

export interface LogEvent {
  id: Identifier;
  data: string | null;
}

/** One presentation, as measured from frame timestamps. */
export interface StimulusTiming {
  /** The time since Begin was pressed. */
  onsetMs: number;
  /** Null if the stimulus was to show until the answer. */
  askedMs: number | null;
  shownMs: number;
  refreshes: number;
  /** Refreshes that passed without the page drawing, from onset to offset. */
  missed: number;
  /** Refreshes by which the offset came later than asked. Absent when it was on time. */
  overrun?: number;
  /** An answer or a timeout took the stimulus away before `askedMs`. */
  cutShort?: true;
  /** Refreshes by which the onset came later than asked, counted from the trial's own. Absent when it was on time. */
  late?: number;
  /** How many of the trial's companions were inexact. Absent if none was. */
  inexactItems?: number;
}

/** The presentation of a companion, which is named by its role and picture. */
export type ItemTiming = Pick<Companion, 'role' | 'extra' | 'path'> & Omit<StimulusTiming, 'inexactItems'>;

/**
 * Tells whether a presentation may have been shown for the wrong time: it began or ended late, missed a refresh, or had
 * a companion that did. A screen that gets no new frame goes on showing the last, so a miss changes nothing in a still that stayed until it was answered.
 */
export function isInexact(timing: StimulusTiming | null, isAnsweredStill = false): boolean {
  if (timing === null) return false;
  const stayedUntilAnswer = isAnsweredStill && (timing.askedMs === null || timing.cutShort === true);
  return (
    (timing.overrun ?? timing.late ?? timing.inexactItems) !== undefined ||
    (timing.missed > 0 && !stayedUntilAnswer)
  );
}

/** Returns an event whose data holds no line break and no raw `|`, so that its line splits into three fields. */
export function event(id: Identifier, data: string | number | null = null): LogEvent {
  return {
    id,
    data:
      data === null
        ? null
        : String(data)
            .replaceAll('|', '¦')
            .replace(/[\p{Cc}\u2028\u2029]+/gu, ' '),
  };
}

/** Returns an event whose data is a value as JSON, with escapes for `|` and for every kind of line break. */
export function jsonEvent(id: Identifier, value: object): LogEvent {
  const escape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return { id, data: JSON.stringify(value).replace(/[|\x85\u2028\u2029]/g, escape) };
}

/** Returns the events that mark a trial's onset: its number, condition, staircase and pictures. */
export function onsetEvents(trial: Trial): LogEvent[] {
  const {
    question,
    total,
    condition,
    staircase,
    stimulus,
    secondaryImage,
    alternative,
    companions = [],
  } = trial;
  return [
    event('next_question', total === null ? question : `${question}/${total}`),
    ...(condition ? [event('condition', condition.name)] : []),
    ...(trial.catch ? [event('catch_trial', trial.catch)] : []),
    ...(staircase
      ? [event('currentStaircase', staircase.index), event('currentReversal', staircase.reversals)]
      : []),
    ...(alternative ? [event('alternative', alternative)] : []),
    ...(trial.catch === 'blank' ? [] : [event('presented_image', stimulusPath(stimulus))]),
    ...companions.map((companion) => jsonEvent('presented_item', companion)),
    ...(secondaryImage === null ? [] : [event('presented_secondary_image', secondaryImage)]),
  ];
}

/** Returns the event for an answer to a questionnaire's question. A null answer takes an earlier one back. */
export function answerEvent(name: string, answer: string | number | null): LogEvent {
  return jsonEvent('question_answer', { name, answer });
}

/** The identifiers by which a log says that each prompt opened, and was answered. */
const PROMPT_LINES = {
  main: { opened: 'presented_buttons', pressed: 'button_press' },
  secondary: { opened: 'presented_secondary_buttons', pressed: 'secondary_button_press' },
} as const;

/** Returns the line that says that a prompt has opened, with the labels of its buttons. */
export function promptEvent({ name, targets }: Prompt): LogEvent {
  return event(PROMPT_LINES[name].opened, targets.map(({ button }) => `${button.text} `).join(''));
}

/** Returns the line for a press of one of a prompt's buttons, counted from 1. Give `id` if it was no answer. */
export function pressEvent(
  { name, targets }: Prompt,
  button: number,
  id?: 'false_alarm' | 'double_tap',
): LogEvent {
  return event(id ?? PROMPT_LINES[name].pressed, `${button} (${targets[button - 1]?.button.text ?? ''})`);
}
