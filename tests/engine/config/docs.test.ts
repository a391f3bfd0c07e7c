import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { KEY_PAGES, mappingsOf, withKeyTables } from '../../../scripts/key-tables.js';
import { validate } from '../../../src/study/validation.js';
import { ROOT, tempFolder } from '../../support/cli.js';
import { blocksOf, pageText } from '../../support/docs.js';
import { range } from '../../support/engine.js';
import { flatPng } from '../../support/lab.js';

test("each YAML example of a test is valid for the demo's images, and a set of spots", async () => {
  const blocks = KEY_PAGES.flatMap((page) => blocksOf(page, 'yaml')).map((yaml, index) => [
    `${index}.yaml`,
    yaml,
  ]);
  const png = await flatPng([200, 200, 200]);
  const spots = range(0, 20).map((level) => [`stimuli/spot/${level}/1_1.png`, png]);
  const folder = tempFolder(Object.fromEntries([...blocks, ...spots]));
  for (const name of ['stimuli', 'extras'])
    cpSync(join(ROOT, 'fixtures/demo', name), join(folder, name), { recursive: true });
  const { problems, checked } = await validate(
    blocks.map(([name]) => join(folder, name)),
    join(folder, 'stimuli'),
  );
  expect([problems, checked.participants]).toEqual([[], blocks.length]);
});

test.for(KEY_PAGES)('the tables of %s are as declared (npm run docs writes them)', async (page) => {
  expect(pageText(page)).toBe(await withKeyTables(page));
});

test('every key has a meaning, and a row in the manual', () => {
  const manual = KEY_PAGES.map(pageText).join();
  const tabled = mappingsOf().filter(([path]) => manual.includes(`<!-- keys: ${path} -->`));
  const meanings = new Set(
    tabled.flatMap(([, keys]) => keys.map(([key, { description }]) => `${key}: ${description}`)),
  );
  const lacking = mappingsOf().flatMap(([path, keys]) =>
    keys
      .filter(([key, { description }]) => !description || !meanings.has(`${key}: ${description}`))
      .map(([key]) => `${path}.${key}`),
  );
  expect(lacking).toEqual([]);
});
