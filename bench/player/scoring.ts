// Which of a trial's showings were on the screen for just the refreshes asked, by what the photodiode saw.
import { isInexact } from '../../src/engine/log/events.js';

const PERIOD_MS = 1000 / 60;

export const isExact = (ms, askedMs) => Math.abs(ms - askedMs) < PERIOD_MS / 2;

const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);
export const exactOf = (trials) => sum(trials, ({ exact }) => exact);
const showingsOf = (trials) => sum(trials, ({ showings }) => showings);
export const shareOf = (trials) => exactOf(trials) / showingsOf(trials);
export const share = (trials) =>
  `${(100 * shareOf(trials)).toFixed(1)}% (${exactOf(trials)} of ${showingsOf(trials)})`;

/** Gives the pictures that were seen in each trial, and how many were exact. `onsets` are by the page's clock. */
export function score(onsets, runs, { frames, frameMs, gapMs, lengthMs = frames * frameMs }) {
  if (runs.length === 0) throw new Error('The photodiode saw nothing.');
  const nearest = (ms) =>
    runs.reduce((a, b) => (Math.abs(a.onsetMs - ms) <= Math.abs(b.onsetMs - ms) ? a : b));
  const guess = runs[0].onsetMs - onsets[0];
  const lags = onsets.map((ms) => nearest(ms + guess).onsetMs - ms).sort((a, b) => a - b);
  const lag = lags[lags.length >> 1];
  return onsets.map((ms) => {
    const isInTrial = ({ onsetMs }) => Math.abs(onsetMs - ms - lag - lengthMs / 2) < (lengthMs + gapMs) / 2;
    const seen = runs.filter(isInTrial).flatMap(({ pictures }) => pictures);
    const exact = Math.min(frames, seen.filter((picture) => isExact(picture.ms, frameMs)).length);
    return { seen, exact, showings: frames };
  });
}

/** Gives a log's trials with their scores. A trial begins with its first alternative, which need not be the stimulus. */
export function scoreLog(trials, runs, kind) {
  const onsetOf = ({ timing, alternative }) => timing.onsetMs - (kind.onsetsMs?.[alternative - 1] ?? 0);
  const scores = score(trials.map(onsetOf), runs, kind);
  return trials.map((trial, index) => ({ ...trial, ...scores[index] }));
}

export function unflaggedRow(label, trials) {
  const wrong = trials.filter(({ exact, showings }) => exact < showings);
  const unflagged = wrong.filter(({ timing }) => !isInexact(timing));
  return {
    measure: `${label}: inexact trials that the log did not flag`,
    ours: `${unflagged.length} of ${wrong.length}`,
  };
}
