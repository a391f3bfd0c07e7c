// The whole path as a researcher takes it: the built CLI, a real daemon and real Chromium.
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { BIN, psypad, tempFolder } from './support/cli.js';
import { range } from './support/engine.js';
import { flatPng } from './support/lab.js';
import { beginSession, button, newDevice, tapAnswer } from './support/player.js';
import { inBackground, runReadmeWorkflow, sitOneTrial } from './support/readme-workflow.js';

const PARTICIPANT = `tests:
  - name: Brighter or darker
    images: patches
    staircases:
      - { start: 40, min: 2, max: 60, steps: [8, 4, 4, 2, 2, 2], correctToHarder: 2, wrongToEasier: 1, limitHits: 3 }
    background: "#808080"
    buttons: [Brighter, Darker]
`;
/** In grey levels. At or above it the observer is always right, and below it always wrong. */
const THRESHOLD = 21;

it('takes a folder of PNGs to the thresholds that an observer of the screen must have', async () => {
  const files = { 'study/participants/p01.yaml': PARTICIPANT };
  for (const level of range(1, 30).map((n) => 2 * n)) {
    for (const [answer, grey] of [
      [1, 128 + level],
      [2, 128 - level],
    ]) {
      files[`study/stimuli/patches/${level}/${answer}_1.png`] = await flatPng([grey, grey, grey]);
    }
  }
  const cwd = tempFolder(files);
  const options = { cwd, env: { PSYPAD_HOME: join(cwd, 'home') } };
  const run = async (...args) => {
    const result = await psypad(args, options);
    expect(result.status, result.stderr).toBe(0);
    return result;
  };

  await run('validate', 'study');
  const daemon = inBackground(['serve', '--port', '0'], options);
  await expect.poll(() => daemon.text).toMatch(/^http/);
  await run('push', 'study');
  const page = await newDevice();
  await page.goto((await run('device', 'pair', '--format', 'json')).json().url);
  await beginSession(page);
  for (;;) {
    await button(page, 'Brighter').or(button(page, 'Log out')).waitFor();
    if (await button(page, 'Log out').isVisible()) break;
    const [grey] = await sharp(await page.screenshot({ clip: { x: 512, y: 384, width: 1, height: 1 } }))
      .raw()
      .toBuffer();
    await tapAnswer(page, grey > 128 === Math.abs(grey - 128) >= THRESHOLD ? 'Brighter' : 'Darker');
  }
  await page.getByText('All results have been sent.').waitFor();
  await run('pull', 'study');

  // 40 40 32 32 24 24 16* 20 24 24* 20* 22 22* 20* 22 22*
  expect((await run('summarize', 'study/logs', '--format', 'json')).json()).toMatchObject([
    {
      participant: 'p01',
      outcome: 'finished',
      trials: 16,
      staircases: [{ reversals: [16, 24, 20, 22, 20, 22], threshold: 21 }],
    },
  ]);
  expect((await run('summarize', 'study/logs')).stdout).toMatch(/Reversal 1: +16\n/);
  await run('verify', 'study/logs');
});

it('the demo prints an address and a name, and then the summary of the test that is sat there', async () => {
  const output = inBackground(['demo', '--port', '0'], { cwd: tempFolder() });
  await expect.poll(() => output.text).toMatch(/#pair=/);
  await sitOneTrial(output.text, 'demo');
  await expect.poll(() => output.text).toMatch(/Glass staircase[^]*Duration/);
});

it("the README's five-minute study runs as written", async () => {
  expect(await runReadmeWorkflow(BIN, tempFolder())).toMatch(
    /Participant: p01\n.*\nOutcome: exited after 1 trial/,
  );
});
