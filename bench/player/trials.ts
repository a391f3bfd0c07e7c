// Trials of several items beside a bare loop: two intervals with a mask after each, and four movies at once.
import { isExact, unflaggedRow } from './scoring.js';
import { addSet, besideBareLoop, comparedRow } from './side-by-side.js';
import { numbers } from './stimuli.js';

const SIZE = { width: 512, height: 512 };
const SHOWN_MS = 50;
const INTERVALS_MS = [0, 200];
const MASK_AFTER_MS = 100;
const VARIANTS = 8;

/** The photodiode sees the first. All four are drawn on one canvas, and so reach the screen together. */
export const FOUR_PLACES = [
  [0, 0],
  [-560, 0],
  [560, 0],
  [0, 512],
];
export const alternativesAt = (places) => places.map(([x, y]) => ({ at: [`${x}px`, `${y}px`] }));

const addSets = async (lab, frames, ...names) => {
  const sets = [];
  for (const name of names) sets.push(await addSet(lab, { size: SIZE, stimuli: VARIANTS, frames }, name));
  return sets;
};

async function maskedIntervals(lab) {
  const [stimuli, references, masks] = await addSets(lab, 1, 'target', 'standard', 'mask');
  return {
    label: 'two intervals with masks',
    images: 'target',
    frames: 4,
    frameMs: SHOWN_MS,
    stimulusMs: SHOWN_MS,
    onsetsMs: INTERVALS_MS,
    lengthMs: INTERVALS_MS[1] + MASK_AFTER_MS + SHOWN_MS,
    gapMs: 200,
    showings: 1000,
    keys: {
      buttons: undefined,
      alternatives: INTERVALS_MS.map((ms) => ({ onset: `${ms}ms` })),
      reference: { images: 'standard' },
      extras: [{ images: 'mask', at: 'alternatives', onset: `${MASK_AFTER_MS}ms` }],
    },
    bareTrials: stimuli.map((stimulus, trial) =>
      [stimulus, references[trial]].flatMap((files, index) => [
        { files, onsetMs: INTERVALS_MS[index] },
        { files: masks[(trial + index) % VARIANTS], onsetMs: INTERVALS_MS[index] + MASK_AFTER_MS },
      ]),
    ),
  };
}

async function fourMovies(lab) {
  const [stimuli, references] = await addSets(lab, 8, 'movie', 'other-movie');
  return {
    label: 'four 512x512 movies at once',
    images: 'movie',
    frames: 8,
    frameMs: SHOWN_MS,
    gapMs: 500,
    showings: 1000,
    keys: {
      buttons: undefined,
      alternatives: alternativesAt(FOUR_PLACES),
      reference: { images: 'other-movie' },
    },
    bareTrials: stimuli.map((stimulus, trial) =>
      FOUR_PLACES.map((at, index) => ({
        at,
        files: index ? references[(trial + index) % VARIANTS] : stimulus,
      })),
    ),
  };
}

/** Scores a trial by the time from each interval's onset to its mask's. A trial that lacks a picture has neither. */
function byTimeToMask({ seen }) {
  const isOnTime = (pair) => isExact(seen[2 * pair - 1].atMs - seen[2 * pair - 2].atMs, MASK_AFTER_MS);
  return { exact: seen.length === 4 ? numbers(2).filter(isOnTime).length : 0, showings: 2 };
}

export async function trialRows(lab, scale) {
  const kinds = [await maskedIntervals(lab), await fourMovies(lab)];
  return besideBareLoop(lab, scale, kinds, (state, results) => {
    const [{ ours, bare }] = results;
    return [
      ...results.map((one) => comparedRow(`${state}: ${one.kind.label}`, one)),
      comparedRow(`${state}: from a stimulus to its mask`, {
        ours: ours.map(byTimeToMask),
        bare: bare.map(byTimeToMask),
      }),
      unflaggedRow(
        state,
        results.flatMap((one) => one.ours),
      ),
    ];
  });
}
