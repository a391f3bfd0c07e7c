import { eyeDistance, movedTrials } from '../analysis/quality.js';
import { failedCatch } from '../analysis/reliability.js';
import { isoTime } from '../calendar.js';
import { isCounted, isInexactTrial, isScored } from '../log/test-log.js';
import type { LoggedTrial, TestLog } from '../log/test-log.js';
import { rounded } from '../statistics.js';
import type { CsvColumns } from './csv.js';

export interface TrialRow {
  trial: LoggedTrial;
  condition: string | null;
  moved: boolean;
}

/** Returns a row for each trial that counts, catch trials included, or for every trial if `allTrials` is set. */
export function trialRows(log: TestLog, allTrials: boolean): TrialRow[] {
  const moved = new Set(movedTrials(log));
  return (allTrials ? log.trials : log.trials.filter(isListedByDefault)).map((trial) => ({
    trial,
    condition: trial.condition,
    moved: moved.has(trial),
  }));
}

function isListedByDefault(trial: LoggedTrial): boolean {
  return trial.catch === null ? isScored(trial) : isCounted(trial);
}

export const TRIAL_COLUMNS: CsvColumns<TrialRow> = {
  question: ({ trial }) => trial.question,
  time: ({ trial }) => isoTime(trial.atMs),
  staircase: ({ trial }) => trial.staircase,
  level: ({ trial }) => trial.level,
  stimulus: ({ trial }) => trial.stimulus,
  button: ({ trial }) => trial.button,
  answer: ({ trial }) => trial.label,
  verdict: ({ trial }) => trial.verdict,
  correct: ({ trial }) =>
    !isListedByDefault(trial) ? null : trial.catch ? !failedCatch(trial) : trial.verdict === 'correct',
  rtMs: ({ trial }) => trial.reactionMs,
  reversal: ({ trial }) => trial.reversal,
  secondaryImage: ({ trial }) => trial.secondaryImage,
  secondaryButton: ({ trial }) => trial.secondaryButton,
  onsetMs: ({ trial }) => trial.timing?.onsetMs,
  askedMs: ({ trial }) => trial.timing?.askedMs,
  shownMs: ({ trial }) => trial.timing?.shownMs,
  refreshes: ({ trial }) => trial.timing?.refreshes,
  missed: ({ trial }) => trial.timing?.missed,
  inexact: ({ trial }) => trial.timing && isInexactTrial(trial),
  cutShort: ({ trial: { timing } }) => timing && Boolean(timing.cutShort),
  gapOverrunMs: ({ trial }) => trial.gapOverrunMs,
  leftEyeX: ({ trial }) => trial.face?.leftEye?.[0],
  leftEyeY: ({ trial }) => trial.face?.leftEye?.[1],
  rightEyeX: ({ trial }) => trial.face?.rightEye?.[0],
  rightEyeY: ({ trial }) => trial.face?.rightEye?.[1],
  mouthX: ({ trial }) => trial.face?.mouth?.[0],
  mouthY: ({ trial }) => trial.face?.mouth?.[1],
  eyeDistance: ({ trial }) => rounded(eyeDistance(trial), 2),
  distanceMoved: ({ trial, moved }) => (eyeDistance(trial) === null ? null : moved),
};
