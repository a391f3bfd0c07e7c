// How long pictures stay on the screen: beside a bare loop, under stalls, with the camera on, and in a visual field.
import { join } from 'node:path';
import { enrol, logOf, msUntilReady, press, upload } from './participant.js';
import { exactOf, scoreLog, share, shareOf, unflaggedRow } from './scoring.js';
import { SCREEN } from './screen.js';
import { besideBareLoop, comparedRow, prepare, showInPsypad } from './side-by-side.js';
import { drawLevels, numbers } from './stimuli.js';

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

const FIELD = { frames: 1, frameMs: 50, gapMs: 200 };

/** An observer who reads the photodiode sits this many trials. The page is then reloaded, resumed and exited. */
async function sitField(lab, procedure, trials) {
  const { page } = lab;
  const timing = { stimulus: `${FIELD.frameMs}ms`, responseWindow: '300ms', gap: `${FIELD.gapMs}ms` };
  const name = await enrol(lab, {
    images: 'levels',
    buttons: [{ text: 'Seen', key: 'space' }],
    timing,
    ...procedure,
  });
  await press(page, 'Begin Test');
  let enough;
  const sat = new Promise((resolve) => (enough = resolve));
  const observe = (number, runs) => {
    if (runs.length > trials) enough();
    // A press within 150 ms of the onset would be taken for a double tap.
    else if (number === 0 && runs.at(-1).pictures[0].number > 15)
      setTimeout(() => page.keyboard.press('Space').catch(() => undefined), 120);
  };
  const { runs } = await lab.watch(() => press(page, 'Begin').then(() => sat), observe);

  await page.reload();
  await page.getByLabel('Participant', { exact: true }).waitFor();
  const loadMs = await page.evaluate(() => performance.now());

  await page.getByLabel('Participant', { exact: true }).fill(name);
  const resumeMs = loadMs + (await msUntilReady(page, 'Log in'));
  for (const label of ['Begin', 'Exit', 'Stop the test']) await press(page, label);
  const log = await logOf(lab, name);
  const shown = scoreLog(log.trials.slice(0, trials), runs, FIELD);
  const overruns = shown.filter(({ gapOverrunMs }) => gapOverrunMs).length;
  return { overruns, inexact: shown.length - exactOf(shown), resumeMs };
}

export async function fieldRows(lab, scale) {
  drawLevels(join(lab.folder, 'levels'), 32, SMALL);
  await upload(lab, join(lab.folder, 'levels'), 'levels');
  const trials = Math.ceil(300 * scale);
  // The places are close enough together that the photodiode sees them all. Neither test ends by itself in time.
  const conditions = numbers(54).map((n) => ({
    name: `place ${n}`,
    at: [`${20 * (n % 9) - 80}px`, `${20 * Math.floor(n / 9) - 60}px`],
  }));
  const field = await sitField(
    lab,
    { conditions, zest: { min: 1, max: 32, stopSd: 0.1, maxTrials: 10 } },
    trials,
  );
  const steps = numbers(100).map(() => 2);
  const staircases = numbers(4).map(() => ({
    start: 24,
    min: 1,
    max: 32,
    steps,
    correctToHarder: 2,
    wrongToEasier: 1,
    limitHits: 1000,
  }));
  const staircase = await sitField(lab, { staircases }, trials);
  const row = (measure, key) => ({
    measure: `54-place ZEST field, ${trials} trials: ${measure}`,
    ours: String(field[key]),
    peer: `staircases: ${staircase[key]}`,
    target: 'no more',
    met: field[key] <= staircase[key],
  });
  return [
    row('gap overruns', 'overruns'),
    row('inexact at the screen', 'inexact'),
    {
      measure: `reload to ready, at trial ${trials}`,
      ours: `${field.resumeMs.toFixed(0)} ms`,
      peer: `staircases: ${staircase.resumeMs.toFixed(0)} ms`,
      target: 'under 1 s',
      met: field.resumeMs < 1000,
    },
  ];
}
