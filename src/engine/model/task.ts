// What an answer means. Scoring and chance are asked of the task, and nothing else counts a test's buttons to learn them.
import { correctButton } from '../image-set.js';
import type { Verdict } from './trial.js';

/**
 * In `detect`, the one button means "I saw it". In `choose`, each stimulus has one right button among several. In
 * `compare` no answer is right, and the verdict `correct` stands for the choice that moves a procedure toward harder.
 */
export type Task = { kind: 'detect' } | { kind: 'choose'; among: number } | { kind: 'compare' };

export type TaskKind = Task['kind'];

/** The share of presses for an unseen stimulus that a Bayesian procedure allows for, unless it is told another. */
export const ASSUMED_FALSE_ALARM_RATE = 0.03;

/** Returns the task that is answered with this many buttons. */
export function taskWith(buttonCount: number): Task {
  return buttonCount === 1 ? { kind: 'detect' } : { kind: 'choose', among: buttonCount };
}

/** Returns the task of a test of stimuli, or null for a log that doesn't give its buttons. */
export function taskOf(test: { buttons: readonly unknown[]; task?: TaskKind }): Task;
export function taskOf(test: { buttons?: readonly unknown[]; task?: TaskKind }): Task | null;
export function taskOf({ buttons, task }: { buttons?: readonly unknown[]; task?: TaskKind }): Task | null {
  if (task === 'compare') return { kind: task };
  return buttons ? taskWith(buttons.length) : null;
}

/**
 * Returns the share of correct answers from someone who sees nothing, which is the floor of a psychometric function.
 * In detection that is the rate of false alarms, taken to be 0 unless it is given. A comparison has no chance level: its
 * floor is 0 but for lapses.
 */
export function chanceOf(task: Task, falseAlarmRate = 0): number {
  if (task.kind === 'compare') return 0;
  return task.kind === 'detect' ? falseAlarmRate : 1 / task.among;
}

/** Tells whether some answers are right and others wrong. If not, there is no feedback, and a timeout is asked again. */
export function hasRightAnswers(task: Task): boolean {
  return task.kind !== 'compare';
}

/** Tells whether a timeout is itself an answer, "I saw nothing", and so the only wrong one that can be given. */
export function timeoutIsAnAnswer(task: Task): boolean {
  return task.kind === 'detect';
}

/** Returns when the buttons show by default. A detection's one button would give the onset away if it came with it. */
export function defaultShowButtons(task: Task | null): 'always' | 'withStimulus' {
  return task?.kind === 'detect' ? 'always' : 'withStimulus';
}

/**
 * Returns the right button for a stimulus, from 1: that of its alternative, or else the one in its name. A blank has no
 * name, and no press is right for it.
 */
export function expectedButton(
  task: Task | null,
  stimulusName: string | null,
  alternative?: number,
): number | null {
  if (stimulusName === null) return null;
  return task?.kind === 'detect' ? 1 : (alternative ?? correctButton(stimulusName));
}

/** The button that was right for one of a trial's prompts, if any was, and the one that was pressed. */
export interface PromptAnswer {
  expected: number | null;
  pressed: number | undefined;
}

/**
 * Returns the verdict on a trial's presses, given in the order of its prompts. The last one is scored. Any before it
 * check that the participant was attending, so a mistake there has the trial ignored. The player and the log reader
 * both score with this.
 */
export function scorePresses(task: Task | null, answers: readonly PromptAnswer[]): Verdict {
  if (answers.slice(0, -1).some(({ expected, pressed }) => pressed !== expected)) return 'ignored';
  const { expected = null, pressed } = answers.at(-1) ?? {};
  if (expected === null) return 'incorrect';
  return task?.kind === 'detect' || pressed === expected ? 'correct' : 'incorrect';
}
