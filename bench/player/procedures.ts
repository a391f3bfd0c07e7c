// Whether the procedures that work hardest between trials keep their gaps, and how soon they resume after a reload.
import { join } from 'node:path';
import { enrol, logOf, msUntilReady, press, upload } from './participant.js';
import { exactOf, scoreLog } from './scoring.js';
import { drawLevels, numbers } from './stimuli.js';

const SMALL = { width: 512, height: 512 };
const SHOWING = { frames: 1, frameMs: 50, gapMs: 200 };

/** An observer who reads the photodiode sits this many trials. The page is then reloaded, resumed and exited. */
async function sitAndReload(lab, procedure, trials) {
  const { page } = lab;
  const timing = { stimulus: `${SHOWING.frameMs}ms`, responseWindow: '300ms', gap: `${SHOWING.gapMs}ms` };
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
  const shown = scoreLog(log.trials.slice(0, trials), runs, SHOWING);
  const overruns = shown.filter(({ gapOverrunMs }) => gapOverrunMs).length;
  return { overruns, inexact: shown.length - exactOf(shown), resumeMs };
}

export async function procedureRows(lab, scale) {
  drawLevels(join(lab.folder, 'levels'), 32, SMALL);
  await upload(lab, join(lab.folder, 'levels'), 'levels');
  const trials = Math.ceil(300 * scale);
  // The places are close enough together that the photodiode sees them all. No test ends by itself in time.
  const places = (count) =>
    numbers(count).map((n) => ({
      name: `place ${n}`,
      at: [`${20 * (n % 9) - 80}px`, `${20 * Math.floor(n / 9) - 60}px`],
    }));
  const levels = { min: 1, max: 32 };
  const tests = {
    '54-place ZEST': { conditions: places(54), zest: { ...levels, stopSd: 0.1, maxTrials: 10 } },
    '68-place field': {
      conditions: places(68),
      harder: 'higher',
      field: { ...levels, typical: 20, stopSd: 0 },
    },
    '8-frequency csf': {
      conditions: numbers(8).map((n) => ({ name: `frequency ${n}`, factors: { frequency: 2 * n + 1 } })),
      scale: { unit: 'contrast', atZero: 0.0005, logStep: 0.1 },
      csf: { ...levels, trials: trials + 20 },
    },
  };
  const steps = numbers(100).map(() => 2);
  const rule = { ...levels, start: 24, steps, correctToHarder: 2, wrongToEasier: 1, limitHits: 1000 };
  const staircase = await sitAndReload(lab, { staircases: numbers(4).map(() => ({ ...rule })) }, trials);
  const rows = [];
  for (const [name, keys] of Object.entries(tests)) {
    const ours = await sitAndReload(lab, keys, trials);
    const row = (measure, key) => ({
      measure: `${name}, ${trials} trials: ${measure}`,
      ours: String(ours[key]),
      peer: `staircases: ${staircase[key]}`,
      target: 'no more',
      met: ours[key] <= staircase[key],
    });
    rows.push(row('gap overruns', 'overruns'), row('inexact at the screen', 'inexact'), {
      measure: `${name}: reload to ready, at trial ${trials}`,
      ours: `${ours.resumeMs.toFixed(0)} ms`,
      peer: `staircases: ${staircase.resumeMs.toFixed(0)} ms`,
      target: 'under 1 s',
      met: ours.resumeMs < 1000,
    });
  }
  return rows;
}
