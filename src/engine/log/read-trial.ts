// Reads one trial from the lines between one `next_question` and the next.
import { stimulusNameIn } from '../image-set.js';
import { expectedButton, scorePresses, taskOf } from '../model/task.js';
import type { Verdict } from '../model/trial.js';
import { readCount, readGapOverrun, readLabel, readMs, readPoint, readTiming } from './fields.js';
import type { LogLines } from './lines.js';
import type { LoggedTest, LoggedTrial } from './test-log.js';

/** Returns a new trial from the current `next_question` line. `addToTrial` fills in the rest. */
export function beginTrial(lines: LogLines): LoggedTrial {
  const data = lines.data();
  const slash = data.indexOf('/');
  return {
    line: lines.number,
    atMs: Math.round(lines.seconds * 1000),
    question: readCount(data),
    total: slash < 0 ? null : readCount(data.slice(slash + 1)),
    condition: null,
    catch: null,
    repeated: false,
    withdrawn: false,
    staircase: null,
    reversalsBefore: null,
    stimulus: null,
    level: null,
    verdict: null,
    button: null,
    pressedAtMs: null,
    label: null,
    reactionMs: null,
    reversal: false,
    reachedLimit: false,
    secondaryImage: null,
    secondaryButton: null,
    timing: null,
    gapOverrunMs: null,
    face: null,
    alternative: null,
    touch: null,
  };
}

/**
 * Adds the current line to its trial. It is `unreadable` if its data is damaged, `stray` if the trial already has
 * such a line, and `other` if it is not a trial's line at all.
 */
export function addToTrial(trial: LoggedTrial, lines: LogLines): 'added' | 'unreadable' | 'stray' | 'other' {
  switch (lines.id) {
    case 'currentStaircase':
      if (trial.stimulus !== null) return 'stray';
      return addedUnlessNull((trial.staircase = readCount(lines.data())));
    case 'currentReversal':
      if (trial.stimulus !== null) return 'stray';
      return addedUnlessNull((trial.reversalsBefore = readCount(lines.data())));
    case 'presented_image': {
      if (trial.stimulus !== null) return 'stray';
      const path = lines.data();
      const slash = path.indexOf('/');
      if (slash < 1) return 'unreadable';
      trial.stimulus = path;
      trial.level = path.slice(0, slash);
      return 'added';
    }
    case 'alternative':
      if (trial.stimulus !== null || trial.alternative !== null) return 'stray';
      return addedUnlessNull((trial.alternative = readCount(lines.data())));
    case 'touch':
      if (isAnswered(trial)) return 'stray';
      return addedUnlessNull((trial.touch = readPoint(lines.data())));
    case 'presented_item':
    case 'item_timing':
    case 'presented_buttons':
    case 'image_hidden':
      return 'added';
    case 'stimulus_timing':
      if (trial.timing !== null) return 'stray';
      return addedUnlessNull((trial.timing = readTiming(lines.data())));
    case 'reaction_time':
      if (trial.reactionMs !== null) return 'stray';
      return addedUnlessNull((trial.reactionMs = readMs(lines.data())));
    case 'button_press': {
      if (isAnswered(trial)) return 'stray';
      trial.pressedAtMs = Math.round(lines.seconds * 1000);
      trial.label = readLabel(lines.data());
      return addedUnlessNull((trial.button = readCount(lines.data())));
    }
    case 'answer_correct':
      return setVerdict(trial, 'correct');
    case 'answer_incorrect':
      return setVerdict(trial, 'incorrect');
    case 'response_window_timeout':
      return trial.button === null ? setVerdict(trial, 'timeout') : 'stray';
    case 'ignored_response':
      trial.verdict = 'ignored';
      return 'added';
    case 'reversal':
      trial.reversal = true;
      return 'added';
    case 'reached_maximum_floor_ceiling_hits':
      trial.reachedLimit = true;
      return 'added';
    case 'presented_secondary_image':
      return addedUnlessNull((trial.secondaryImage = readCount(lines.data())));
    case 'secondary_button_press':
      return addedUnlessNull((trial.secondaryButton = readCount(lines.data())));
    case 'condition':
      if (trial.stimulus !== null || trial.condition !== null) return 'stray';
      trial.condition = lines.data();
      return 'added';
    case 'catch_trial': {
      if (trial.stimulus !== null) return 'stray';
      const kind = lines.data();
      return addedUnlessNull((trial.catch = kind === 'blank' || kind === 'easy' ? kind : null));
    }
    case 'trial_repeated':
      trial.repeated = true;
      return 'added';
    case 'gap_overrun':
      return addedUnlessNull((trial.gapOverrunMs = readGapOverrun(lines.data())));
    default:
      return 'other';
  }
}

/** Tells whether the log gives a press or a verdict for a trial. A timeout is a verdict. */
export function isAnswered(trial: LoggedTrial): boolean {
  return trial.verdict !== null || trial.button !== null;
}

/**
 * Returns what a trial's press earns by the rules, or null if the log gives too little to say. App 1.x logs no verdict,
 * and any log may end just before one.
 */
export function verdictOfPress(trial: LoggedTrial, test: LoggedTest): Verdict | null {
  const { button, stimulus, alternative, secondaryImage, secondaryButton } = trial;
  if (button === null || (stimulus === null && trial.catch !== 'blank')) return null;
  if (test.alternatives && alternative === null) return null;
  const task = taskOf(test);
  const name = stimulus === null ? null : stimulusNameIn(stimulus);
  const main = { expected: expectedButton(task, name, alternative ?? undefined), pressed: button };
  if (secondaryImage === null || secondaryButton === null) return scorePresses(task, [main]);
  return scorePresses(task, [{ expected: secondaryImage, pressed: secondaryButton }, main]);
}

function addedUnlessNull(value: unknown): 'added' | 'unreadable' {
  return value === null ? 'unreadable' : 'added';
}

function setVerdict(trial: LoggedTrial, verdict: Verdict): 'added' | 'stray' {
  if (trial.verdict !== null) return 'stray';
  trial.verdict = verdict;
  return 'added';
}
