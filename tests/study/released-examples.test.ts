// The three examples as psypad 0.2.0 shipped them, beside what that release made of them. No later release may differ.
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatOf } from '../../src/engine/formats/frozen.js';
import { settingsHash } from '../../src/engine/formats/settings-hash.js';
import { catalogue, imageSetOf, stimulusPath } from '../../src/engine/image-set.js';
import { bundleHash } from '../../src/study/images/build.js';
import { drawRecipes } from '../../src/study/images/drawing/draw.js';
import { findRecipes } from '../../src/study/images/drawing/find-recipes.js';
import { readParticipantFile } from '../../src/study/participant-file.js';
import { ROOT, tempFolder } from '../support/cli.js';
import { play } from '../support/engine.js';

const RELEASED = join(ROOT, 'fixtures', 'stored', 'examples-0.2.0');
const SEED = 2027;
const ANSWERS = 'CCWCCCTCWWC'.repeat(40);

/** Returns one SHA-256 for the names and the bytes of every picture in a folder. */
function digestOfPictures(folder) {
  const hash = createHash('sha256');
  const paths = readdirSync(folder, { recursive: true }).map((path) => path.replaceAll('\\', '/'));
  for (const path of paths.filter((name) => name.endsWith('.png')).sort())
    hash.update(path).update(readFileSync(join(folder, path)));
  return hash.digest('hex');
}

function describeTrial({ condition, stimulus, gapMs, catch: kind }) {
  const shown = kind === 'blank' ? null : stimulusPath(stimulus);
  return [condition?.name, kind, shown, `after ${gapMs.toFixed(3)}ms`].filter(Boolean).join(' ');
}

test.for(['contrast', 'home', 'perimetry'])(
  'the released %s example keeps its drawn bytes, bundle hashes, settings and sequences',
  async (example) => {
    const study = tempFolder();
    cpSync(join(RELEASED, example), study, { recursive: true });
    const sets = {};
    const images = {};
    for (const { set, path } of await drawRecipes(await findRecipes(join(study, 'stimuli')))) {
      const { hash, index } = await bundleHash(path);
      sets[set] = { pictures: digestOfPictures(path), bundle: hash };
      images[set] = imageSetOf(catalogue(index.entries));
    }
    const { participant } = await readParticipantFile(join(study, 'participants', 'p01.yaml'));
    const tests = participant.tests.map((config) => ({
      name: config.name,
      format: formatOf(config),
      settings: settingsHash(config, (set) => sets[set].bundle),
      sequence: play(config, images, SEED, ANSWERS).steps.map(({ trial }) => describeTrial(trial)),
    }));

    expect({ sets, tests }).toEqual(JSON.parse(readFileSync(join(RELEASED, `${example}.json`), 'utf8')));
  },
);
