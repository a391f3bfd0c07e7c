// The words in which results are told. No answer of a comparison is correct, so nothing that a person reads may say so.
import type { TaskKind } from './task.js';

const WITH_RIGHT_ANSWERS = {
  threshold: 'threshold',
  /** For a heading or an axis, where there is little room. */
  shortThreshold: 'threshold',
  correct: 'correct',
  wrong: 'wrong',
  accuracy: 'accuracy',
};

export type TaskWords = typeof WITH_RIGHT_ANSWERS;

const OF_COMPARISONS: TaskWords = {
  threshold: 'point of subjective equality',
  shortThreshold: 'PSE',
  correct: 'chosen',
  wrong: 'not chosen',
  accuracy: 'the share chosen',
};

const OF_AREAS: TaskWords = {
  ...WITH_RIGHT_ANSWERS,
  threshold: 'area under the curve',
  shortThreshold: 'area',
};

/** What a result is a result of. One that `isArea` is the area under a contrast sensitivity function, and no threshold. */
export interface ResultKind {
  task?: TaskKind | null;
  isArea?: boolean;
}

/** Returns the words for the results of a task, as they are written within a sentence. */
export function wordsFor({ task, isArea }: ResultKind): TaskWords {
  if (isArea) return OF_AREAS;
  return task === 'compare' ? OF_COMPARISONS : WITH_RIGHT_ANSWERS;
}

/** Returns the same words as they begin a line or a heading. */
export function headingsFor(test: ResultKind): TaskWords {
  const capitalised = Object.entries(wordsFor(test)).map(([key, words]) => [
    key,
    words.charAt(0).toUpperCase() + words.slice(1),
  ]);
  return Object.fromEntries(capitalised) as TaskWords;
}

/** Returns what goes before a result in a column of thresholds, so that a comparison's is not taken for one. */
export function thresholdPrefix({ task }: { task?: TaskKind | null }): string {
  return task === 'compare' ? `${OF_COMPARISONS.shortThreshold} ` : '';
}
