// The player's timing beside jsPsych's in one Chromium, then its start-up, memory and size.
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { stringify } from 'yaml';
import { launchChromium } from '../tests/support/chromium.js';
import { psypad } from '../tests/support/cli.js';
import { launchDaemon } from '../tests/support/daemon.js';
import { FULL_MOVIES, motionSet } from './bundle-set.js';
import { runJsPsych } from './player/jspsych.js';
import { drawStimuli, FRAMES } from './player/stimuli.js';

const PERIOD_MS = 1000 / 60;
const GAP_MS = 80;
const IPAD = { viewport: { width: 1024, height: 768 }, deviceScaleFactor: 2 };

export async function run(scale) {
  const folder = mkdtempSync(join(tmpdir(), 'psypad-bench-'));
  const stimuli = await drawStimuli(join(folder, 'noise'));
  copyFileSync('fixtures/camera/face.jpg', join(folder, 'camera.mjpeg'));
  const camera = ['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream'];
  const browser = await launchChromium([
    ...camera,
    `--use-file-for-fake-video-capture=${join(folder, 'camera.mjpeg')}`,
  ]);
  const daemon = await launchDaemon();
  const lab = { daemon, browser };
  try {
    await upload(lab, join(folder, 'noise'), 'noise');
    const peer = (page, condition) => runJsPsych(page, join(folder, 'noise'), stimuli, condition);
    return [...(await timingRows(lab, peer, scale)), ...(await startRows(lab, scale))];
  } finally {
    await browser.close();
    await daemon.dispose();
    rmSync(folder, { recursive: true });
  }
}

async function timingRows(lab, peer, scale) {
  const count = (full) => Math.ceil(full * scale);
  const conditions = [
    { label: '50 ms stills', ms: 50, trials: count(1000) },
    { label: '200 ms stills', ms: 200, trials: count(1000) },
    { label: '50 ms frames of 8-frame movies', ms: 50, movie: true, trials: count(1000 / FRAMES) },
    { label: '200 ms stills, face detection on', ms: 200, face: true, trials: count(400) },
    // A quiet machine may leave no inexact presentation for the log to flag.
    { label: '200 ms stills, with stalls', ms: 200, stalls: true, trials: 200 },
    { label: 'movies, with stalls', ms: 50, movie: true, stalls: true, trials: 50 },
  ].map((condition) => ({ ...condition, gapMs: GAP_MS }));
  const rows = [];
  let [inexact, unflagged] = [0, 0];
  for (const condition of conditions) {
    console.error(`Showing ${condition.label}`);
    const ours = await observe(lab, condition, (page) => runPsypad(lab, page, condition));
    if (!condition.stalls) rows.push(await exactRow(lab, peer, condition, ours));

    const logged = ours.result.match(/(?<=stimulus_timing\|).*/g).map((data) => JSON.parse(data));
    if (ours.trials.length !== logged.length)
      throw new Error(`Saw ${ours.trials.length} of ${logged.length} presentations.`);
    if (condition.face && ours.result.match(/Detected facial/g)?.length !== logged.length)
      throw new Error('The face was lost.');
    const wrong = logged.filter((_, index) => ours.trials[index].exact < (condition.movie ? FRAMES : 1));
    inexact += wrong.length;
    unflagged += wrong.filter(({ missed, overrun }) => missed === 0 && !overrun).length;
    if (condition === conditions[0]) rows.push(heldRow(ours.trials));
  }
  const measure = 'inexact presentations not flagged in the log';
  return [
    ...rows,
    {
      measure,
      ours: `${unflagged} of ${inexact}`,
      peer: null,
      target: 'none',
      met: inexact > 0 && unflagged === 0,
    },
  ];
}

async function exactRow(lab, peer, condition, ours) {
  const theirs = condition.face ? null : await observe(lab, condition, (page) => peer(page, condition));
  return {
    measure: `${condition.label}, exact`,
    ours: share(ours),
    peer: theirs ? `jsPsych ${share(theirs)}` : null,
    target: '99.5%',
    met: ours.exact >= 0.995 * ours.total,
  };
}

function heldRow(trials) {
  const tenth = Math.ceil(trials.length / 10);
  const [first, last, most] = [trials.slice(0, tenth), trials.slice(-tenth), trials].map((part) =>
    Math.max(...part.map(({ held }) => held)),
  );
  const ours = `${first} at first, ${last} at the end, ${most} at most`;
  return {
    measure: `decoded images held over ${trials.length} trials`,
    ours,
    peer: null,
    target: '3 or fewer',
    met: most <= 3,
  };
}

const share = ({ exact, total }) => `${((100 * exact) / total).toFixed(1)}% (${exact} of ${total})`;

async function observedPage({ browser }) {
  const page = await browser.newPage(IPAD);
  page.setDefaultTimeout(0);
  await page.addInitScript({ path: 'bench/player/observer.js' });
  return page;
}

/** Splits what the observer saw into trials, and counts the pictures that lasted exactly the refreshes asked. */
async function observe(lab, { ms, movie, trials: asked }, work) {
  const page = await observedPage(lab);
  const result = await work(page);
  await page.waitForTimeout(100);
  const changes = await page.evaluate(() => window.changes);
  await page.close();
  const trials = [];
  changes.forEach(({ number, timeMs, held }, index) => {
    if (number === 0) return;
    if (!changes[index - 1]?.number) trials.push({ exact: 0, held });
    if (Math.round((changes[index + 1].timeMs - timeMs) / PERIOD_MS) === Math.round(ms / PERIOD_MS))
      trials.at(-1).exact++;
  });
  return {
    result,
    trials,
    exact: trials.reduce((sum, { exact }) => sum + exact, 0),
    total: asked * (movie ? FRAMES : 1),
  };
}

async function upload({ daemon }, folder, name) {
  const { status, stderr } = await psypad(['upload', folder, '--name', name], { env: daemon.env });
  if (status !== 0) throw new Error(stderr);
}

async function logInTo({ daemon }, page, test) {
  const text = stringify({ tests: [{ name: 'Benchmark', buttons: ['Left', 'Right'], ...test }] });
  const { body } = await daemon.api('PUT', 'participants/p01', { text, baseRevision: null, force: true });
  if (body.error) throw new Error(JSON.stringify(body));
  await page.goto((await daemon.api('POST', 'pairings', {})).body.url);
  await page.getByLabel('Participant').fill('p01');
  await click(page, 'Log in');
}

const click = (page, name) => page.getByRole('button', { name, exact: true }).click();

/** Every trial ends in a timeout, as jsPsych's do, so that neither is driven from outside. Gives the log. */
async function runPsypad(lab, page, { ms, movie, face = false, stalls, trials, gapMs }) {
  const shownMs = movie ? ms * FRAMES : ms;
  await logInTo(lab, page, {
    images: 'noise',
    mocs: { levels: { [movie ? 'movie' : 'still']: trials } },
    movie: { frameTime: `${ms}ms` },
    timing: { stimulus: `${shownMs}ms`, responseWindow: `${shownMs + 20}ms`, gap: `${gapMs}ms` },
    faceDetection: face,
  });
  await click(page, 'Begin Test');
  await click(page, 'Begin');
  if (stalls) await page.evaluate(stallNowAndThen);
  // Playwright's own waits poll the page, which would be a load that jsPsych's run doesn't have.
  await page.evaluate(
    () =>
      new Promise((resolve) =>
        new MutationObserver(() => document.querySelector('.delivery.good') && resolve()).observe(
          document.body,
          { childList: true, subtree: true, attributeFilter: ['class'] },
        ),
      ),
  );
  const { logs } = (await lab.daemon.api('GET', 'logs')).body;
  return (await lab.daemon.api('GET', `logs/${logs.at(-1).id}`)).body;
}

/** Runs in the page. The interval shares no factor with a trial's length, so stalls fall on every part of one. */
function stallNowAndThen() {
  setInterval(() => {
    for (const until = performance.now() + 45; performance.now() < until;);
  }, 277);
}

async function startRows(lab, scale) {
  const large = Math.max(200, Math.round(FULL_MOVIES * scale));
  const [few, many] = [await timeToReady(lab, 13), await timeToReady(lab, large)];
  const ratio = many.ms / few.ms;
  const kilobytes =
    [...few.scripts].reduce(
      (sum, path) => sum + gzipSync(readFileSync(join('dist/player', path))).length,
      0,
    ) / 1024;
  return [
    {
      measure: `Begin Test to ready, ${large * FRAMES} files`,
      ours: `${many.ms.toFixed(0)} ms (${ratio.toFixed(2)}x)`,
      peer: `${13 * FRAMES} files: ${few.ms.toFixed(0)} ms`,
      target: 'under 1 s, within 2x',
      met: many.ms < 1000 && ratio <= 2,
    },
    {
      measure: 'script run for a participant, gzipped',
      ours: `${kilobytes.toFixed(1)} KB`,
      peer: null,
      target: '60 KB',
      met: kilobytes <= 60,
    },
  ];
}

/** The median of five, each after a reload: from the tap until Begin works and the first movie is decoded. */
async function timeToReady(lab, movies) {
  await upload(lab, await motionSet(movies), `motion-${movies}`);
  const page = await observedPage(lab);
  const scripts = new Set(['sw.js']);
  page.on(
    'request',
    (request) => request.url().endsWith('.js') && scripts.add(new URL(request.url()).pathname),
  );
  await logInTo(lab, page, { images: `motion-${movies}`, mocs: { levels: { 0: 10 } } });
  const times = [];
  for (let round = 0; round < 5; round++) {
    const begin = await page.getByRole('button', { name: 'Begin Test' }).elementHandle();
    times.push(
      await begin.evaluate(async (button, frames) => {
        const startMs = performance.now();
        button.click();
        while (!document.querySelector('.start button:enabled') || window.held.size < frames)
          await new Promise(requestAnimationFrame);
        return performance.now() - startMs;
      }, FRAMES),
    );
    await page.reload();
    await page.getByLabel('Participant').fill('p01');
    await click(page, 'Log in');
  }
  await page.close();
  return { ms: times.sort((a, b) => a - b)[2], scripts };
}
