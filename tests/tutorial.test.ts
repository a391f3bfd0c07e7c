// Does what docs/tutorial.md says. With `--mode pictures` it sits the whole test, and takes the manual's pictures.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { normalCdf } from '../src/engine/analysis/fit/sigmoids.js';
import { imageSetsOf } from '../src/engine/image-set.js';
import { randomFrom } from '../src/engine/random.js';
import { answer, responseFor, start } from '../src/engine/run/run.js';
import { openImageSet } from '../src/study/images/open-set.js';
import { psypad, ROOT, tempFolder } from './support/cli.js';
import { callsIn, pageText } from './support/docs.js';
import { button, exitTest, logIn, newDevice, stored, tapAnswer } from './support/player.js';
import { inBackground } from './support/readme-workflow.js';

const TAKING_PICTURES = import.meta.env.MODE === 'pictures';
const PICTURES = join(ROOT, 'docs', 'pictures');
const THRESHOLDS = { '1 cpd': 8, '2 cpd': 5, '4 cpd': 7, '8 cpd': 12 };

async function keep(name, picture, width = 800) {
  if (!TAKING_PICTURES) return;
  mkdirSync(PICTURES, { recursive: true });
  await sharp(picture)
    .resize({ width })
    .png({ palette: true })
    .toFile(join(PICTURES, `${name}.png`));
}

function applyDiff(path, diff) {
  const side = (mark) =>
    diff
      .split('\n')
      .flatMap((line) => (line[0] === mark ? `${line.slice(1)}\n` : []))
      .join('');
  const text = readFileSync(path, 'utf8');
  expect(text).toContain(side('-'));
  writeFileSync(path, text.replace(side('-'), side('+')));
}

/** A model observer, who follows the test by running it alongside from the device's seed. */
async function sitTest(page, study) {
  await logIn(page, 'p01');
  await button(page, 'Begin Test').click();
  await button(page, 'Begin').click({ trial: true });
  await keep('start', await page.screenshot());
  await button(page, 'Begin').click();
  await button(page, 'Left').waitFor();
  const [{ test: config, seed }] = await stored(page, 'sittings');
  const sets = {};
  for (const name of imageSetsOf(config))
    sets[name] = (await openImageSet(join(study, 'stimuli', name))).images;
  const random = randomFrom(1);
  for (let run = start(config, sets, seed); run.trial;) {
    if (!TAKING_PICTURES && run.counted === 2) return exitTest(page);
    if (run.counted === config.breakEvery) await button(page, 'Continue').click();
    const seen = normalCdf((Number(run.trial.stimulus.level) - THRESHOLDS[run.trial.condition.name]) / 1.5);
    const response = responseFor(
      config,
      run.trial,
      random.fraction() < 0.5 + 0.5 * seen ? 'correct' : 'incorrect',
    );
    await tapAnswer(page, config.buttons[response.button - 1].text);
    ({ run } = answer(run, response));
  }
}

test('the tutorial goes from init to a report', { timeout: 600_000 }, async () => {
  const cwd = tempFolder();
  const options = { cwd, env: { PSYPAD_HOME: join(cwd, 'home') } };
  const page = await newDevice({ deviceScaleFactor: 2 });
  for (const [, language, block] of pageText('docs/tutorial.md').matchAll(/^```(\w*)\n([^]*?)^```/gm)) {
    if (language === 'diff') applyDiff(join(cwd, 'csf', 'study.yaml'), block);
    if (language === 'csv') writeFileSync(join(cwd, 'csf', 'calibration.csv'), block);
    for (const args of language === 'sh' ? callsIn(block) : []) {
      if (args[0] === 'serve') {
        // As for a reader with no iPad.
        const output = inBackground(['serve', '--port', '0'], options);
        await expect.poll(() => output.text).toMatch(/^http/);
        continue;
      }
      const { status, stdout, stderr } = await psypad(args, options);
      expect([status, stderr.match(/warning.*/)], `psypad ${args.join(' ')}: ${stderr}`).toEqual([0, null]);
      if (args[0] !== 'device') continue;
      await page.goto(stdout.match(/http\S+#pair=\S+/)[0]);
      await sitTest(page, join(cwd, 'csf'));
      await page.getByText('All results have been sent.').waitFor();
    }
  }
  expect(readFileSync(join(cwd, 'thresholds.csv'), 'utf8').match(/\d cpd/g)).toEqual(Object.keys(THRESHOLDS));

  await keep('preview', join(cwd, 'screen.png'));
  await page.setViewportSize({ width: 1100, height: 800 });
  await page.goto(pathToFileURL(join(cwd, 'report.html')).href);
  const charts = page.locator('.detail .charts').first();
  // Two trials may both be of one condition, and make one track.
  await expect.poll(() => charts.locator('svg').count()).toBeGreaterThan(TAKING_PICTURES ? 4 : 0);
  if (!TAKING_PICTURES) return;
  const [area, figure] = [await charts.boundingBox(), await charts.locator('figure').first().boundingBox()];
  const clip = { x: area.x - 16, y: area.y - 12, width: area.width + 32, height: figure.height + 24 };
  await keep('report', await page.screenshot({ fullPage: true, clip }), 1400);
});
