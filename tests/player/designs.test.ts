// The manual's designs, from their recipes to their results, sat in Chromium by observers that read only the screen.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { psypad } from '../support/cli.js';
import { designStudy } from '../support/design-studies.js';
import { startLab } from '../support/lab.js';
import { pairedPage } from '../support/player.js';
import { PIXELS_A_DEGREE } from '../support/recipes.js';
import {
  gapFinder,
  incrementFinder,
  letterReader,
  matcher,
  shapeFinder,
  sitWatching,
  SUPPRESSION,
} from '../support/screen-observers.js';

/** Draws and pushes a design, has it sat on an iPad's screen, verifies the log, and gives its summary. */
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
  return summary;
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
