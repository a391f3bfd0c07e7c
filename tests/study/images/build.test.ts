import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import yauzl from 'yauzl';
import { expect, test } from 'vitest';
import { byCodePoint } from '../../../src/engine/order.js';
import { buildBundle, bundleHash } from '../../../src/study/images/build.js';
import { psypad, tempFolder } from '../../support/cli.js';
import { range } from '../../support/engine.js';
import { GAMMA_CHUNK, png, pngFrom, stills, wav, zip } from '../../support/image-files.js';

// Stored, not deflated, so that these bytes don't depend on the version of zlib.
const dot = (value) =>
  pngFrom({
    width: 1,
    height: 1,
    colorType: 0,
    compressed: [0x78, 1, 1, 2, 0, 0xfd, 0xff, 0, value, 0, value + 2, 0, value + 1],
  });

const CLEAN = {
  '0.02/1_1.png': dot(1),
  '0.02/2_1.png': dot(2),
  '.5/1_1.png': dot(3),
  'low-2/1_1/01.png': dot(4),
  'low-2/1_1/02.png': dot(5),
  'élevé/2_1.png': dot(6),
  'background.png': dot(7),
  'secondaryImage1.png': dot(8),
  'correct.wav': wav(),
};
/** A bundle's hash is its identity in every log, so no release may change it. */
const CLEAN_HASH = '1ff4d24d3b595824d8596b2d08a8885c418e50ef1785449d7d3d78a3efa5bc99';

const renamed = (rename) => Object.entries(CLEAN).map(([name, content]) => [rename(name), content]);
const zipFile = (...how) => join(tempFolder({ 'set.zip': zip(...how) }), 'set.zip');
const sha256 = (file) => createHash('sha256').update(readFileSync(file)).digest('hex');

test.each([
  ['a clean folder', () => tempFolder(CLEAN)],
  ['a folder inside another', () => tempFolder(Object.fromEntries(renamed((name) => `glass/${name}`)))],
  ['a zip in another order', () => zipFile(Object.entries(CLEAN).reverse())],
  ['a zip of ./', () => zipFile([['./', ''], ...renamed((name) => `./${name}`)])],
  ['zip64', () => zipFile(CLEAN, { zip64: true })],
  [
    "Finder's zip",
    () =>
      zipFile([
        ['My set/', ''],
        ['My set/.DS_Store', 'x'],
        ...renamed((name) => `My set/${name.normalize('NFD')}`),
        ...renamed((name) => `__MACOSX/My set/${name.replace(/[^/]+$/, '._$&')}`),
      ]),
  ],
  [
    "Windows's zip",
    () =>
      zipFile([
        ['set\\0.02\\Thumbs.db', 'x'],
        ['set\\desktop.ini', 'x'],
        // In code page 437, é is 0x82.
        ...renamed((name) =>
          Buffer.from(
            `set/${name}`
              .replaceAll('/', '\\')
              .replaceAll('é', '\x82')
              .replace('.png', '.PNG')
              .replace('secondaryI', 'Secondaryi'),
            'latin1',
          ),
        ),
      ]),
  ],
])('%s gives the same bundle, with no warnings', async (_, make) => {
  expect(await bundleHash(make())).toMatchObject({ problems: [], hash: CLEAN_HASH });
});

test('leftovers and colour chunks are left out, with one warning each', async () => {
  const managed = Buffer.concat([dot(7).subarray(0, 33), GAMMA_CHUNK, dot(7).subarray(33)]);
  const folder = tempFolder({
    ...CLEAN,
    'background.png': managed,
    'make.py': '',
    '0.02/1_1.pbm': '',
    'src/a.m': '',
  });
  expect(await bundleHash(folder)).toMatchObject({
    hash: CLEAN_HASH,
    problems: [{ code: 'leftover' }, { code: 'color-chunks' }],
  });
});

test('a bundle is a sorted, stored zip whose index locates every file, and it builds to itself', async () => {
  const files = { ...stills(range(0, 599)), ...CLEAN, '0/1_2.png': png(200, { width: 7, height: 3 }) };
  const out = join(tempFolder(), 'bundle.zip');
  const { index } = await buildBundle(zipFile(files), out);
  const bytes = readFileSync(out);
  const names = Object.keys(files).sort(byCodePoint);
  expect(index).toMatchObject({ hash: sha256(out), bytes: bytes.length });
  expect(
    index.entries.map(({ path, offset, length }) => [path, bytes.toString('hex', offset, offset + length)]),
  ).toEqual(names.map((name) => [name, files[name].toString('hex')]));
  expect(index.entries.find(({ path }) => path === '0/1_2.png')).toMatchObject({ width: 7, height: 3 });
  const entries = [];
  for await (const entry of (await yauzl.fromBufferPromise(bytes)).eachEntry())
    entries.push([entry.fileName, entry.compressionMethod]);
  expect(entries).toEqual(names.map((name) => [name, 0]));
  expect((await bundleHash(out)).index).toEqual(index);
});

test('psypad bundle writes the same bytes in any time zone, and says what it wrote', async () => {
  const [set, cwd] = [tempFolder(CLEAN), tempFolder()];
  const run = await psypad(['bundle', set, '-o', 'out/set.zip', '--format', 'json'], {
    cwd,
    env: { TZ: 'Pacific/Auckland' },
  });
  expect(run.json()).toMatchObject({
    ok: true,
    hash: CLEAN_HASH,
    files: 9,
    levels: ['.5', '0.02', 'élevé', 'low-2'],
  });
  expect(sha256(join(cwd, 'out', 'set.zip'))).toBe(CLEAN_HASH);
});

test('a set with errors leaves an earlier bundle as it was, and nothing beside it', async () => {
  const cwd = tempFolder({ 'set.zip': 'earlier' });
  const run = await psypad(['bundle', tempFolder({ ...CLEAN, 'title.png': 'x' }), '-o', 'set.zip'], { cwd });
  expect(run).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/title\.png {2}error {2}This is not a PNG/),
  });
  expect(readdirSync(cwd)).toEqual(['set.zip']);
  expect(readFileSync(join(cwd, 'set.zip'), 'utf8')).toBe('earlier');
});

test('a zip is never overwritten by its own bundle', async () => {
  const path = zipFile(CLEAN);
  expect(await psypad(['bundle', path, '-o', path])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the set itself'),
  });
  expect(readFileSync(path)).toEqual(zip(CLEAN));
});

test('a build that is stopped leaves nothing behind', async () => {
  const [folder, stop] = [tempFolder(), new AbortController()];
  const options = { signal: stop.signal, onProgress: () => stop.abort(new Error('stopped')) };
  await expect(buildBundle(tempFolder(CLEAN), join(folder, 'set.zip'), options)).rejects.toThrow('stopped');
  expect(readdirSync(folder)).toEqual([]);
});

test('a bundle that cannot be written fails under its own name', async () => {
  const out = join(tempFolder(), 'missing', 'set.zip');
  await expect(buildBundle(tempFolder(CLEAN), out)).rejects.toMatchObject({ code: 'ENOENT', path: out });
});
