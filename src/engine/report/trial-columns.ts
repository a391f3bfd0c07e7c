// A study has millions of these rows, so each is written as a few templates rather than a cell at a time.
import { isoTime } from '../analysis/calendar.js';
import { eyeDistance, isInexact, movedTrials } from '../analysis/quality.js';
import { rounded } from '../analysis/statistics.js';
import { isScored } from '../log/test-log.js';
import type { LoggedTrial, TestLog } from '../log/test-log.js';
import { csvCell, csvText } from './csv.js';
import type { Columns } from './csv.js';

interface TrialRow {
  trial: LoggedTrial;
  moved: boolean;
}

export function trialRows(log: TestLog, allTrials: boolean): TrialRow[] {
  const moved = new Set(movedTrials(log));
  return (allTrials ? log.trials : log.trials.filter(isScored)).map((trial) => ({
    trial,
    moved: moved.has(trial),
  }));
}

export const TRIAL: Columns<TrialRow> = {
  names: [
    'question,time,staircase,level,stimulus',
    'button,answer,verdict,correct,rtMs,reversal',
    'secondaryImage,secondaryButton',
    'onsetMs,askedMs,shownMs,refreshes,missed,inexact,cutShort,gapOverrunMs',
    'leftEyeX,leftEyeY,rightEyeX,rightEyeY,mouthX,mouthY,eyeDistance,distanceMoved',
  ].join(','),
  cells: ({ trial, moved }) =>
    `${shown(trial)},${answered(trial)},${secondary(trial)},${timed(trial)},${faced(trial, moved)}`,
};

function shown({ question, atMs, staircase, level, stimulus }: LoggedTrial): string {
  return `${question ?? ''},${isoTime(atMs)},${staircase ?? ''},${csvText(level)},${csvText(stimulus)}`;
}

function answered(trial: LoggedTrial): string {
  const { button, label, verdict, reactionMs, reversal } = trial;
  const correct = isScored(trial) ? Number(verdict === 'correct') : '';
  return `${button ?? ''},${csvText(label)},${verdict ?? ''},${correct},${reactionMs ?? ''},${Number(reversal)}`;
}

function secondary({ secondaryImage, secondaryButton }: LoggedTrial): string {
  return `${secondaryImage ?? ''},${secondaryButton ?? ''}`;
}

function timed({ timing, gapOverrunMs }: LoggedTrial): string {
  if (!timing) return `,,,,,,,${gapOverrunMs ?? ''}`;
  const { onsetMs, askedMs, shownMs, refreshes, missed, cutShort = false } = timing;
  return `${onsetMs},${askedMs ?? ''},${shownMs},${refreshes},${missed},${Number(isInexact(timing))},${Number(cutShort)},${gapOverrunMs ?? ''}`;
}

function faced(trial: LoggedTrial, moved: boolean): string {
  if (!trial.face) return ',,,,,,,';
  const { leftEye, rightEye, mouth } = trial.face;
  const distance = rounded(eyeDistance(trial), 2);
  const points = [leftEye, rightEye, mouth].flatMap((point) => point ?? [null, null]);
  return [...points, distance, distance === null ? null : moved].map(csvCell).join(',');
}
