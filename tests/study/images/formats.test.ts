import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { randomFrom } from '../../../src/engine/random.js';
import { readPng } from '../../../src/study/images/formats/png.js';
import { checkScanlines } from '../../../src/study/images/formats/scanlines.js';
import { checkWav } from '../../../src/study/images/formats/wav.js';
import { BadFileError } from '../../../src/study/images/sources/source.js';
import { range } from '../../support/engine.js';
import { chunk, GAMMA_CHUNK, png, pngFrom, wav } from '../../support/image-files.js';

const checkPng = (file) => checkScanlines(readPng(file));

async function verdict(check, file) {
  try {
    await check(file);
    return 'sound';
  } catch (error) {
    if (!(error instanceof BadFileError)) throw error;
    return `${error.code}: ${error.message}`;
  }
}

const samples = (file) => sharp(file, { ignoreIcc: true }).raw().toBuffer();
const ramp = (width, height) =>
  sharp(Buffer.from(Array.from({ length: 4 * width * height }, (_, index) => (index * 7) % 251)), {
    raw: { width, height, channels: 4 },
  });
/** A 4x4 grey picture has 4 rows of 5 bytes. */
const grey = (rows, more = {}) =>
  pngFrom({ width: 4, height: 4, colorType: 0, compressed: deflateSync(rows), ...more });
const ROWS = Buffer.alloc(20);

describe('a PNG', () => {
  test('passes in every layout that libpng writes, at awkward sizes', async () => {
    for (const [width, height] of [
      [1, 1],
      [2, 9],
      [5, 3],
      [33, 17],
    ]) {
      for (const progressive of [false, true]) {
        for (const options of [
          {},
          { palette: true, colours: 2 },
          { palette: true, colours: 16 },
          { adaptiveFiltering: true },
        ]) {
          const file = await ramp(width, height)
            .png({ progressive, ...options })
            .toBuffer();
          expect(await verdict(checkPng, file)).toBe('sound');
        }
      }
    }
  });

  test('fails if it is cut short anywhere, or any one byte is changed', async () => {
    const file = png(9, { chunks: [GAMMA_CHUNK] });
    for (let at = 0; at < file.length; at++) {
      expect(await verdict(checkPng, file.subarray(0, at))).not.toBe('sound');
      expect(await verdict(checkPng, Buffer.from(file).fill(file[at] ^ 0x10, at, at + 1))).not.toBe('sound');
    }
  });

  test.each([
    ['too few rows', grey(Buffer.alloc(15)), /^truncated/],
    ['too many rows', grey(Buffer.alloc(25)), /more pixels/],
    ['a huge stream behind a small header', grey(Buffer.alloc(2 ** 24)), /^damaged/],
    ['an unknown filter on its last row', grey(Buffer.alloc(20).fill(5, 15, 16)), /filter/],
    [
      'a wrong Adler checksum',
      grey(ROWS, { compressed: deflateSync(ROWS).fill(7, deflateSync(ROWS).length - 1) }),
      /decompressed/,
    ],
    ['no pixels', grey(ROWS, { compressed: null }), /no pixels/],
    ['no palette', grey(ROWS, { colorType: 3 }), /palette/],
    ['an impossible depth', grey(ROWS, { depth: 3 }), /3 bits/],
    ['an unknown critical chunk', grey(ROWS, { chunks: [chunk('ABCD')] }), /ABCD/],
    ['its pixels split by another chunk', grey(ROWS, { chunks: [chunk('IDAT'), chunk('tEXt')] }), /order/],
    ['a side over the limit', grey(ROWS, { width: 8193 }), /^image-too-large: 8193x4/],
    ['a Git LFS pointer inside', Buffer.from('version https://git-lfs.github.com/spec/v1'), /git lfs pull/],
  ])('with %s fails, though no chunk checksum does', async (_, file, why) => {
    expect(await verdict(checkPng, file)).toMatch(why);
  });

  const indexed = (colors, rows, more) =>
    grey(rows, { colorType: 3, chunks: [chunk('PLTE', Buffer.alloc(3 * colors))], ...more });

  test('fails if a pixel is past its palette, whatever the filters and interlacing', async () => {
    for (const progressive of [false, true]) {
      for (const seed of [1, 2, 3]) {
        // A grey picture's rows are also those of an 8-bit indexed one, and libpng tries every filter on them.
        const random = randomFrom(seed);
        const values = Buffer.from(range(0, 33 * 40 - 1).map((i) => (i % 33) + (i >> 4) + random.below(9)));
        const { compressed } = readPng(
          await sharp(values, { raw: { width: 33, height: 40, channels: 1 } })
            .toColourspace('b-w')
            .png({ progressive, adaptiveFiltering: true })
            .toBuffer(),
        );
        const [highest, header] = [Math.max(...values), { width: 33, height: 40, interlace: +progressive }];
        const withColors = (colors) => verdict(checkPng, indexed(colors, ROWS, { ...header, compressed }));
        expect(await withColors(highest + 1)).toBe('sound');
        expect(await withColors(highest)).toContain(`damaged: a pixel has index ${highest},`);
      }
    }
  });

  test('with several pixels to a byte has each checked, but not the bits that pad a row', async () => {
    const row = (...bytes) => indexed(3, Buffer.from([0, ...bytes]), { width: 5, height: 1, depth: 2 });
    expect(await verdict(checkPng, row(0b10_01_10_01, 0b10_111111))).toBe('sound');
    expect(await verdict(checkPng, row(0b00_00_11_00, 0))).toMatch(/index 3/);
    expect(await verdict(checkPng, row(0, 0b11_000000))).toMatch(/index 3/);
  });

  test('that is really a JPEG is called one', async () => {
    expect(await verdict(checkPng, await ramp(4, 4).jpeg().toBuffer())).toBe('not-png: it is a JPEG');
  });

  test('too large to inflate at once is still checked to its last row', async () => {
    const size = { width: 5999, height: 5000 };
    const rows = Buffer.alloc(6000 * 5000);
    expect(await verdict(checkPng, grey(rows, size))).toBe('sound');
    expect(await verdict(checkPng, grey(rows.fill(9, 6000 * 4999), size))).toMatch(/filter/);
  });

  test('loses its colour chunks and any trailing bytes, and keeps its samples and transparency', async () => {
    const file = await ramp(9, 7).withIccProfile('p3').png({ palette: true }).toBuffer();
    const { bare, dropped } = readPng(Buffer.concat([file, Buffer.from('\r\n')]));
    expect(dropped).toContain('iCCP');
    expect(readPng(bare)).toMatchObject({ dropped: [], bare });
    expect(await samples(bare)).toEqual(await samples(file));
  });
});

// The conformance images are not ours to ship. To run this, name their folder in PNGSUITE.
const suite = process.env.PNGSUITE;
test.runIf(suite)(
  'all 161 valid PngSuite images pass with their samples intact, and all 14 invalid ones fail',
  async () => {
    const names = readdirSync(suite).filter((name) => name.endsWith('.png'));
    const passed = [];
    for (const name of names) {
      const file = readFileSync(join(suite, name));
      if ((await verdict(checkPng, file)) !== 'sound') continue;
      passed.push(name);
      expect((await samples(readPng(file).bare)).equals(await samples(file)), name).toBe(true);
    }
    expect(passed).toEqual(names.filter((name) => !name.startsWith('x')));
    expect([passed.length, names.length - passed.length]).toEqual([161, 14]);
  },
);

test.each([
  ['whole', wav(), /^sound/],
  ['written to a pipe, with no length', wav().fill(0xff, 40, 44), /^sound/],
  ['cut short', wav().subarray(0, 100), /^truncated/],
  ['silent for want of samples', wav({ samples: 0 }), /no samples/],
  ['compressed', wav({ encoding: 2 }), /^not-wav/],
  ['an MP3', Buffer.from('ID3\x04 and so on'), /^not-wav: it is an MP3/],
])('a WAV that is %s is told apart', async (_, file, expected) => {
  expect(await verdict(checkWav, file)).toMatch(expected);
});
