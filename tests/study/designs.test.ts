// The manual's design for motion, and the preview of its field, with no browser. tests/player/designs.test.ts sits the rest.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { summarize } from '../../src/engine/analysis/summary.js';
import { catalogue, imageSetOf } from '../../src/engine/image-set.js';
import { readLogs } from '../../src/engine/log/read.js';
import { answer, responseFor, start } from '../../src/engine/run/run.js';
import { simulatedLog } from '../../src/engine/simulation/simulated-log.js';
import { checkImageSet } from '../../src/study/images/check-set.js';
import { drawRecipes } from '../../src/study/images/drawing/draw.js';
import { readParticipantFile } from '../../src/study/participant-file.js';
import { previewTest } from '../../src/study/preview.js';
import { validate } from '../../src/study/validation.js';
import { designStudy } from '../support/design-studies.js';
import { readPictures, sum } from '../support/recipes.js';

/** The SD in ms of a movie's pulse, and the way that it drifts, from the light in its frames alone. */
function watch(frames) {
  // Neighbouring pixels share the stripes but not the dither, so their products leave its energy out.
  const product = (a, b) => a.light.reduce((total, light, at) => total + light * (b.light[at + 1] ?? 0), 0);
  const energies = frames.map((frame) => product(frame, frame));
  const middle = (frames.length - 1) / 2;
  const variance = sum(energies.map((energy, at) => energy * (at - middle) ** 2)) / sum(energies);
  const rightward = sum(
    frames.slice(1).map((frame, at) => product(frames[at], frame) - product(frame, frames[at])),
  );
  // The energy is the square of the pulse, and so has half of its variance.
  return { pulseMs: (Math.sqrt(2 * variance) * 1000) / 60, direction: rightward > 0 ? 'Right' : 'Left' };
}

test('duration thresholds for motion go from one recipe to thresholds in ms', async () => {
  const thresholds = { small: 22, large: 55 };
  const study = designStudy('motion', 24);
  const sets = await drawRecipes([join(study, 'stimuli/motion.yaml')]);
  expect([...sets.flatMap(({ problems }) => problems), ...(await validate([study])).problems]).toEqual([]);
  const { shows } = await previewTest(join(study, 'participants/p01.yaml'), {
    moment: 'stimulus',
    pixelRatio: 2,
  });
  expect(shows, "the preview's screen is at the pulse's peak").toContain('/19.png');
  const images = {};
  for (const { set, path } of sets) images[set] = imageSetOf(catalogue((await checkImageSet(path)).files));
  const [test] = (await readParticipantFile(join(study, 'participants/p01.yaml'))).participant.tests;

  const seen = new Map();
  const guesses = { small: 0, large: 0 };
  const verdicts = [];
  for (let run = start(test, images, 1); run.trial;) {
    const { stimulus, condition } = run.trial;
    const path = join(study, 'stimuli', stimulus.images ?? test.images, stimulus.level, stimulus.name);
    if (!seen.has(path)) seen.set(path, watch(await readPictures(path, '', sets[0].background.pixel)));
    const { pulseMs, direction } = seen.get(path);
    const isRight =
      pulseMs > thresholds[condition.name]
        ? direction === test.buttons[Number.parseInt(stimulus.name) - 1].text
        : guesses[condition.name]++ % 2 === 1;
    verdicts.push(isRight ? 'correct' : 'incorrect');
    ({ run } = answer(run, responseFor(test, run.trial, verdicts.at(-1), 900)));
  }
  const header = { participant: 'p01', seed: 1, id: 'design', bundle: null };
  const summary = summarize(
    readLogs(simulatedLog(test, images, header, Date.UTC(2027, 0, 4), verdicts).text)[0],
  );
  expect(summary).toMatchObject({
    unit: 'ms',
    conditions: [
      { name: 'small', status: 'complete', factors: { sigma: '0.5' } },
      { name: 'large', status: 'complete', factors: { sigma: '2' } },
    ],
  });
  for (const { name, value } of summary.conditions)
    expect(Math.abs(Math.log10(value / thresholds[name])), name).toBeLessThan(0.12);
});

test('the preview of a field shows its brightest spot at every place', async () => {
  const study = designStudy('spot');
  await drawRecipes([join(study, 'stimuli/spot.yaml')]);
  const { shows } = await previewTest(join(study, 'participants/p01.yaml'), {
    moment: 'stimulus',
    pixelRatio: 2,
  });
  expect(shows).toMatch(/showing 0\/1_1\.png for \(-1, 9\), \(1, 9\).* more/);
});
