// The manual's designs, from their recipes to their results, sat in Chromium by observers that read only the screen.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { areaBetween } from '../../src/engine/procedures/csf/results.js';
import { psypad } from '../support/cli.js';
import { designStudy } from '../support/design-studies.js';
import { startLab } from '../support/lab.js';
import { pairedPage } from '../support/player.js';
import { mean, PIXELS_A_DEGREE } from '../support/recipes.js';
import {
  gapFinder,
  incrementFinder,
  letterReader,
  matcher,
  patchFinder,
  SENSITIVITY,
  shapeFinder,
  sitWatching,
  spotFinder,
  stripeReader,
  SUPPRESSION,
} from '../support/screen-observers.js';

/** Draws and pushes a design, has it sat on an iPad's screen, verifies the log, and gives its summary and its report. */
async function resultOf(name, observerFor, ppi = 264) {
  const study = designStudy(name, ppi);
  const lab = await startLab({ sets: {}, participants: {} });
  const run = async (...args) => {
    const done = await psypad(args, { env: lab.daemon.env });
    expect(done.status, done.stdout + done.stderr).toBe(0);
    return done;
  };
  await run('draw', study);
  await run('validate', study, '--strict');
  await run('push', study);
  const page = await pairedPage(lab, {
    viewport: { width: 1180, height: 820 },
    deviceScaleFactor: ppi === 264 ? 2 : 1,
  });
  await sitWatching(page, await observerFor(study));
  await lab.logs(1);
  await run('pull', study);
  const logs = [join(study, 'logs'), '--format', 'json'];
  expect((await run('verify', ...logs)).json()).toMatchObject([{ result: 'ok', check: 'replay' }]);
  const [summary] = (await run('summarize', ...logs)).json();
  expect(summary).toMatchObject({
    outcome: 'finished',
    status: 'complete',
    atChance: false,
    timing: { inexact: 0 },
  });
  return { ...summary, report: (await run('summarize', join(study, 'logs'), '--format', 'html')).stdout };
}

const logError = (value, truth) => Math.abs(Math.log10(value / truth));

test('centre-surround matching finds the contrast at which a suppressed centre looks like the standard', async () => {
  const { task, conditions } = await resultOf('surround', () => matcher(PIXELS_A_DEGREE / 4), 66);
  const [alone, surrounded] = conditions.map(({ value }) => value);
  expect(task).toBe('compare');
  expect(Math.max(Math.abs(alone - 0.4), Math.abs(surrounded - 0.4 / SUPPRESSION))).toBeLessThan(0.04);
});

test('an increment in noise gives its threshold in cd/m²', async () => {
  expect(logError((await resultOf('increment', () => incrementFinder(6))).value, 6)).toBeLessThan(0.12);
});

test('crowded letters give an acuity', async () => {
  const { value } = await resultOf('letters', (study) => letterReader(study, 10 ** 0.6));
  expect(Math.abs(value - 0.6)).toBeLessThan(0.12);
});

test('shape discrimination gives an amplitude, by touch', async () => {
  expect(logError((await resultOf('shape', () => shapeFinder(0.015))).value, 0.015)).toBeLessThan(0.12);
});

test('backward masking gives a contrast, by the compass, and its mask is always five frames after the ring', async () => {
  const delays = [];
  expect(logError((await resultOf('ring', () => gapFinder(0.2, delays))).value, 0.2)).toBeLessThan(0.12);
  expect(delays).toEqual(Array(40).fill(5));
});

test.for([
  ['the quick contrast sensitivity function', 'csf', stripeReader],
  ['touch the patch', 'patch', patchFinder],
])('%s finds the area under the curve, and its report draws that curve', async ([, name, observer]) => {
  const { csf, report } = await resultOf(name, observer);
  expect(Math.abs(csf.area - areaBetween([1.5, 18])(SENSITIVITY))).toBeLessThan(0.12);
  expect(report).toContain('aria-label="Contrast sensitivity"');
});

test('a 10-2 field finds a loss in one quadrant, and its report maps it', async () => {
  const thresholdAt = (x, y) => (x < 0 && y > 0 ? 11 : 22);
  const degree = (PIXELS_A_DEGREE * 33) / 50 / 4;
  const { conditions, reliability, report } = await resultOf(
    'spot',
    () => spotFinder(degree, thresholdAt),
    66,
  );
  expect(
    mean(conditions.map(({ threshold, degrees }) => Math.abs(threshold - thresholdAt(...degrees)))),
  ).toBeLessThan(1.7);
  expect(reliability.reliable).toBe(true);
  expect(report).toContain('aria-label="Visual field"');
});
