// Screenshots of the stage against the sample values that were written into the PNG files.
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { randomFrom } from '../../src/engine/run/random.js';
import { dataOf, simpleTest, startLab } from '../support/lab.js';
import { button, logIn, pairedPage } from '../support/player.js';
import { launchWebKit, SKIP_WEBKIT } from '../support/webkit.js';

const IPADS = [
  [1024, 768],
  [1080, 810],
  [1133, 744],
  [1180, 820],
  [1194, 834],
  [1366, 1024],
].map(([width, height]) => ({ width, height }));
const BACKGROUND = [0x40, 0x80, 0xc1];
const random = randomFrom(1);
const noise = (length) => Buffer.from(Array.from({ length }, () => random.draw() >> 23));
const words = (...values) =>
  Buffer.from(values.flatMap((value) => [value >>> 24, value >> 16, value >> 8, value]));

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([words(data.length), body, words(crc32(body))]);
}

/** A PNG of noise, written here byte by byte, with the RGBA that each pixel stands for. */
function picture(kind, width, height, ...extraChunks) {
  const [colourType, channels] = {
    grey: [0, 1],
    rgb: [2, 3],
    palette: [3, 1],
    greyAlpha: [4, 2],
    rgba: [6, 4],
  }[kind];
  const [samples, palette] = [noise(width * height * channels), noise(768)];
  const rows = Array.from({ length: height }, (_, y) => [
    Buffer.of(0),
    samples.subarray(y * width * channels, (y + 1) * width * channels),
  ]);
  const png = Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.concat([words(width, height), Buffer.of(8, colourType, 0, 0, 0)])),
    ...extraChunks,
    ...(kind === 'palette' ? [chunk('PLTE', palette)] : []),
    chunk('IDAT', deflateSync(Buffer.concat(rows.flat()))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
  const rgba = (x, y) => {
    const [a, b, c, d] = samples.subarray((y * width + x) * channels);
    if (kind === 'palette') return [...palette.subarray(a * 3, a * 3 + 3), 255];
    return { grey: [a, a, a, 255], rgb: [a, b, c, 255], greyAlpha: [a, a, a, b], rgba: [a, b, c, d] }[kind];
  };
  return { png, width, height, rgba, blends: channels % 2 === 0 };
}

const p3 = (
  await sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } })
    .withIccProfile('p3')
    .png()
    .toBuffer()
    .then((png) => sharp(png).metadata())
).icc;
const BACKDROP = picture('rgb', 151, 120, chunk('gAMA', words(100_000)));
const STIMULI = {
  rgb: picture('rgb', 100, 80),
  odd: picture('rgb', 101, 77),
  grey: picture('grey', 63, 64),
  palette: picture('palette', 64, 65),
  rgba: picture('rgba', 201, 150),
  greyAlpha: picture('greyAlpha', 70, 70),
  gamma: picture('rgb', 90, 91, chunk('gAMA', words(100_000))),
  chromaticity: picture(
    'rgb',
    90,
    90,
    chunk('gAMA', words(45_455)),
    chunk('cHRM', words(31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000)),
  ),
  icc: picture('rgb', 91, 90, chunk('iCCP', Buffer.concat([Buffer.from('P3\0\0'), deflateSync(p3)]))),
  wide: picture('rgb', 2801, 9),
};
const NAMES = Object.keys(STIMULI);

function startPixelLab() {
  const set = {
    'background.png': BACKDROP.png,
    ...Object.fromEntries(NAMES.map((name) => [`${name}/1_1.png`, STIMULI[name].png])),
  };
  const levels = Object.fromEntries(NAMES.map((name) => [name, 1]));
  const test = simpleTest({
    mocs: { levels },
    background: `#${Buffer.from(BACKGROUND).toString('hex')}`,
    nextButton: true,
  });
  return startLab({ sets: { set }, participants: { p01: [test] } });
}

/** The middle rows of a screenshot, which hold all of every picture and none of the buttons. */
async function band(screenshot) {
  const image = sharp(screenshot, { ignoreIcc: true }).removeAlpha();
  const { width, height } = await image.metadata();
  const top = Math.floor(height / 2) - 80;
  return {
    width,
    height,
    top,
    data: await image.extract({ left: 0, top, width, height: 160 }).raw().toBuffer(),
  };
}

function largestDifference({ width, height, top, data }, stimulus) {
  let largest = 0;
  for (let i = 0; i < data.length / 3; i++) {
    let colour = BACKGROUND;
    for (const layer of [BACKDROP, stimulus]) {
      const x = (i % width) - Math.floor((width - layer.width) / 2);
      const y = top + Math.floor(i / width) - Math.floor((height - layer.height) / 2);
      if (x < 0 || y < 0 || x >= layer.width || y >= layer.height) continue;
      const over = layer.rgba(x, y);
      colour = colour.map((under, channel) => Math.round(under + ((over[channel] - under) * over[3]) / 255));
    }
    for (let channel = 0; channel < 3; channel++)
      largest = Math.max(largest, Math.abs(data[i * 3 + channel] - colour[channel]));
  }
  return largest;
}

/** Sits the test, and gives the stimuli that were not exact. The log says which one each screenshot is of. */
async function inexactStimuli(lab, logCount, { click, waitFor, screenshot }, [width, height]) {
  const bands = [];
  await click('Begin Test');
  await click('Begin');
  for (const name of NAMES) {
    await waitFor('Left');
    bands.push(await band(await screenshot()));
    await click('Left');
    if (name !== NAMES.at(-1)) await click('Next');
  }
  const log = (await lab.logs(logCount)).at(-1);
  await click('Log out');
  expect([bands[0].width, bands[0].height]).toEqual([width, height]);
  expect(dataOf(log, 'display_warning').join()).toMatch(/cropped: Some pictures are larger than the screen/);
  const shown = dataOf(log, 'presented_image').map((path) => path.split('/')[0]);
  expect(shown.toSorted()).toEqual(NAMES.toSorted());
  return shown
    .map((name, i) => ({ name, difference: largestDifference(bands[i], STIMULI[name]) }))
    .filter(({ name, difference }) => difference > (STIMULI[name].blends ? 1 : 0));
}

describe.each([1, 2])(
  'at pixel ratio %i, every stored value reaches every iPad screen unchanged',
  { timeout: 400_000 },
  (ratio) => {
    it('in Chromium', async () => {
      const lab = await startPixelLab();
      const page = await pairedPage(lab, { deviceScaleFactor: ratio });
      const browser = {
        click: (name) => button(page, name).click(),
        waitFor: (name) => button(page, name).waitFor(),
        screenshot: () => page.screenshot(),
      };
      for (const [index, size] of IPADS.entries()) {
        await page.setViewportSize(size);
        await logIn(page);
        expect(
          await inexactStimuli(lab, index + 1, browser, [size.width * ratio, size.height * ratio]),
        ).toEqual([]);
      }
    });

    it.skipIf(SKIP_WEBKIT)('in WebKit', async () => {
      const [lab, webkit] = [await startPixelLab(), await launchWebKit({ pixelRatio: ratio })];
      await webkit.goto((await lab.pairing()).url);
      const browser = { click: webkit.click, waitFor: webkit.button, screenshot: webkit.screenshot };
      for (const [index, size] of IPADS.entries()) {
        await webkit.resize(size);
        await webkit.fill('Participant', 'p01');
        await webkit.click('Log in');
        expect(
          await inexactStimuli(lab, index + 1, browser, [size.width * ratio, size.height * ratio]),
        ).toEqual([]);
      }
    });
  },
);
