// Screenshots of the stage against the sample values that were written into the PNG files.
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { randomFrom } from '../../src/engine/random.js';
import { dataOf, simpleTest, startLab } from '../support/lab.js';
import { pairedPage } from '../support/player.js';
import { staged } from '../support/stage.js';
import { outlastBounce } from '../support/virtual-clock.js';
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
    const at = (y * width + x) * channels;
    const first = samples[at];
    if (kind === 'palette') return [palette[first * 3], palette[first * 3 + 1], palette[first * 3 + 2], 255];
    const alpha = channels % 2 === 0 ? samples[at + channels - 1] : 255;
    return channels < 3 ? [first, first, first, alpha] : [first, samples[at + 1], samples[at + 2], alpha];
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
    chunk('cHRM', words(31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 55_000, 6000)),
  ),
  icc: picture('rgb', 91, 90, chunk('iCCP', Buffer.concat([Buffer.from('P3\0\0'), deflateSync(p3)]))),
  wide: picture('rgb', 2801, 9),
};
const NAMES = Object.keys(STIMULI);
/** By who sits them. A screen's size bears on where a picture falls, and not on how its file is decoded. */
const SHOWN = { formats: NAMES, places: ['rgb', 'odd', 'wide'] };
/** ALL_PIXELS=1 shows every format on every screen, which takes some minutes. */
const sitterOf = (screen) => (screen === 0 || process.env.ALL_PIXELS === '1' ? 'formats' : 'places');

function startPixelLab() {
  const set = {
    'background.png': BACKDROP.png,
    ...Object.fromEntries(NAMES.map((name) => [`${name}/1_1.png`, STIMULI[name].png])),
  };
  const testOf = (names) =>
    simpleTest({
      mocs: { levels: Object.fromEntries(names.map((name) => [name, 1])) },
      background: `#${Buffer.from(BACKGROUND).toString('hex')}`,
      nextButton: true,
    });
  const participants = { formats: [testOf(SHOWN.formats)], places: [testOf(SHOWN.places)] };
  return startLab({ sets: { set }, participants });
}

/** The middle rows of the window, in CSS pixels. They hold all of every picture and none of the buttons. */
const bandOf = ({ width, height }) => ({ x: 0, y: height / 2 - 80, width, height: 160 });

function readBand(data, size, ratio) {
  const band = bandOf(size);
  expect(data).toHaveLength(3 * band.width * ratio * band.height * ratio);
  return { width: size.width * ratio, height: size.height * ratio, top: band.y * ratio, data };
}

function largestDifference({ width, height, top, data }, stimulus) {
  const expected = Buffer.alloc(data.length, Buffer.from(BACKGROUND));
  const rows = data.length / 3 / width;
  for (const layer of [BACKDROP, stimulus]) {
    const layerLeft = Math.floor((width - layer.width) / 2);
    const layerTop = Math.floor((height - layer.height) / 2) - top;
    for (let y = Math.max(0, layerTop); y < Math.min(rows, layerTop + layer.height); y++) {
      for (let x = Math.max(0, layerLeft); x < Math.min(width, layerLeft + layer.width); x++) {
        const over = layer.rgba(x - layerLeft, y - layerTop);
        for (let channel = 0, at = 3 * (y * width + x); channel < 3; channel++, at++)
          expected[at] = Math.round(expected[at] + ((over[channel] - expected[at]) * over[3]) / 255);
      }
    }
  }
  if (expected.equals(Buffer.from(data))) return 0;
  let largest = 0;
  for (let at = 0; at < data.length; at++) largest = Math.max(largest, Math.abs(data[at] - expected[at]));
  return largest;
}

/**
 * Runs in the page. Presses each of these buttons but the last as soon as it shows, and then waits for the last. A
 * browser with no graphics card takes long to paint a large screen, and this leaves it few screens to paint.
 */
async function pressUntil(names) {
  const usable = (name) =>
    [...document.querySelectorAll('button:enabled')].find(
      (one) => (one.ariaLabel ?? one.textContent) === name && getComputedStyle(one).visibility === 'visible',
    );
  for (const [index, name] of names.entries()) {
    for (const deadline = Date.now() + 15_000; !usable(name);) {
      if (Date.now() > deadline)
        throw new Error(`No "${name}" came, of ${names}: ${document.body.innerText}`.replaceAll('\n', ' | '));
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    if (index < names.length - 1) usable(name).click();
  }
}

/** Sits the test, and gives the stimuli that were not exact. The log says which one each screenshot is of. */
async function inexactStimuli(lab, { evaluate, screenshot }, screen, ratio) {
  const size = IPADS[screen];
  const names = SHOWN[sitterOf(screen)];
  const press = (...buttons) => evaluate(`(${pressUntil})(${JSON.stringify(buttons)})`);
  const bands = [];
  await press('Log in', 'Begin Test', 'Begin', 'Left');
  for (const name of names) {
    bands.push(readBand(await screenshot(bandOf(size)), size, ratio));
    // A quick screenshot would leave the next press so near the onset that it was taken for a double tap.
    await evaluate(`(${outlastBounce})()`);
    if (name !== names.at(-1)) await press('Left', 'Next', 'Left');
  }
  await press('Left', 'Log out', 'Log in');
  const log = (await lab.logs(screen + 1)).at(-1);
  expect(dataOf(log, 'display_warning').join()).toMatch(/cropped: Some pictures are larger than the screen/);
  const shown = dataOf(log, 'presented_image').map((path) => path.split('/')[0]);
  expect(shown.toSorted()).toEqual(names.toSorted());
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
        evaluate: (expression) => page.evaluate(expression),
        screenshot: async (clip) =>
          sharp(await page.screenshot({ clip }), { ignoreIcc: true })
            .removeAlpha()
            .raw()
            .toBuffer(),
      };
      for (const [index, size] of IPADS.entries()) {
        await page.setViewportSize(size);
        await page.getByLabel('Participant').fill(sitterOf(index));
        expect(await inexactStimuli(lab, browser, index, ratio)).toEqual([]);
      }
    });

    it.skipIf(SKIP_WEBKIT)('in WebKit', async () => {
      const lab = await startPixelLab();
      const browsers = {};
      for (const [index, size] of IPADS.entries()) {
        const sitter = sitterOf(index);
        if (!browsers[sitter]) {
          // Compositing is slow here, and changes how alpha blends but not where a picture falls.
          browsers[sitter] = await launchWebKit({ pixelRatio: ratio, compositing: sitter === 'formats' });
          await browsers[sitter].goto((await lab.pairing()).url);
        }
        const { evaluate, screenRows, resize, fill } = browsers[sitter];
        await resize(size);
        await fill('Participant', sitter);
        expect(await inexactStimuli(lab, { evaluate, screenshot: screenRows }, index, ratio)).toEqual([]);
      }
    });
  },
);

it("nothing of a movie's frame is left under the next, whatever its transparency or size", async () => {
  const keyed = picture('grey', 64, 64, chunk('tRNS', Buffer.of(0, 7)));
  const frames = [
    ...['rgb', 'grey', 'rgba', 'greyAlpha', 'palette'].map((kind) => picture(kind, 64, 64)),
    { ...keyed, rgba: (x, y) => (keyed.rgba(x, y)[0] === 7 ? [0, 0, 0, 0] : keyed.rgba(x, y)) },
    picture('rgb', 64, 40),
    picture('rgb', 40, 40),
  ];
  const set = Object.fromEntries(frames.map(({ png }, index) => [`1/1_1/${index + 1}.png`, png]));
  const keys = { movie: { frameTime: '50ms' }, background: `#${Buffer.from(BACKGROUND).toString('hex')}` };
  const { display } = await staged(keys, { files: { ...set, 'background.png': BACKDROP.png } });
  const band = { width: 1024, height: 768, top: 384 - 33 };
  const bands = [];
  // The lead-in is 60 refreshes, and each frame lasts for three.
  await display.step(60);
  while (bands.length < frames.length) {
    const rgba = await display.pixels([0, band.top, band.width, 66]);
    bands.push({ ...band, data: rgba.filter((_, index) => index % 4 < 3) });
    await display.step(3);
  }
  expect(bands[0].data).toHaveLength(3 * 1024 * 66);
  const inexact = frames
    .map((frame, i) => largestDifference(bands[i], frame))
    .map((difference, i) => ({ frame: i + 1, difference }))
    .filter(({ difference }, i) => difference > (frames[i].blends ? 1 : 0));
  expect(inexact).toEqual([]);
});
