// How long pictures stay on the screen: beside a bare loop, under stalls, and with the camera on.
import { share, shareOf, unflaggedRow } from './scoring.js';
import { SCREEN } from './screen.js';
import { besideBareLoop, comparedRow, prepare, showInPsypad } from './side-by-side.js';

const SMALL = { width: 512, height: 512 };

/** A showing is a still, or one frame of a movie. The gaps leave time to decode the next stimulus. */
const KINDS = [
  { label: '512x512 stills', size: SMALL, stimuli: 10, frames: 1, frameMs: 50, gapMs: 150, showings: 250 },
  {
    label: 'full-screen stills',
    size: SCREEN,
    stimuli: 10,
    frames: 1,
    frameMs: 100,
    gapMs: 250,
    showings: 150,
  },
  { label: '512x512 movies', size: SMALL, stimuli: 4, frames: 8, frameMs: 50, gapMs: 200, showings: 400 },
  {
    label: 'full-screen movies',
    size: SCREEN,
    stimuli: 3,
    frames: 8,
    frameMs: 50,
    gapMs: 1000,
    showings: 208,
  },
];

export async function timingRows(lab, scale) {
  const kinds = [];
  for (const [index, kind] of KINDS.entries()) kinds.push(await prepare(lab, kind, `noise-${index}`));
  return besideBareLoop(lab, scale, kinds, (state, results) => {
    const [ours, bare] = [results.flatMap((one) => one.ours), results.flatMap((one) => one.bare)];
    return [
      ...results.map((one) => ({
        ...comparedRow(`${state}: ${one.kind.label}`, one),
        target: null,
        met: undefined,
      })),
      comparedRow(`${state}: all`, { ours, bare }),
      unflaggedRow(state, ours),
    ];
  });
}

/** Runs in the page. */
function stallNowAndThen() {
  setInterval(() => {
    for (const until = performance.now() + 45; performance.now() < until;);
  }, 277);
}

export async function stallRows(lab, scale) {
  // A stall can put an onset off. With a fixed gap, trials would so fall into step with the stalls, and miss them all.
  const kind = await prepare(lab, { ...KINDS[0], frameMs: 100, gapMs: 200, jitterMs: 140 }, 'stalls');
  const stall = () => lab.page.evaluate(stallNowAndThen);
  const shown = await showInPsypad(lab, kind, Math.ceil(200 * scale), { repeatInexact: true }, stall);
  const counted = shown.filter(({ repeated }) => !repeated);
  if (counted.length === shown.length) throw new Error('No stall fell on a trial.');
  return [
    {
      measure: 'stalls, with repeatInexact: trials that count, exact',
      ours: share(counted),
      peer: `all that were shown: ${share(shown)}`,
      target: '99%',
      met: shareOf(counted) >= 0.99,
    },
    unflaggedRow('stalls', shown),
  ];
}

export async function faceRows(lab, scale) {
  const kind = await prepare(lab, { ...KINDS[0], frameMs: 100, gapMs: 300 }, 'face');
  const shown = await showInPsypad(lab, kind, Math.ceil(100 * scale), { faceDetection: true });
  if (shown.some(({ face }) => !face?.leftEye)) throw new Error('The face was lost.');
  return [{ measure: 'face detection on: 512x512 stills, exact', ours: share(shown) }];
}
