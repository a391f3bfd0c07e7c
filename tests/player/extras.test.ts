// What the later app added: a title picture, picture buttons, sounds, the secondary task, and face detection.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readLogs } from '../../src/engine/log/read.js';
import { launchChromium } from '../support/chromium.js';
import { tempFolder } from '../support/cli.js';
import { faultyNetwork } from '../support/faulty-network.js';
import { colourCodedSet, dataOf, flatPng, idsOf, simpleTest, startLab, syncNow } from '../support/lab.js';
import {
  beginSession,
  button,
  CENTRE_PIXEL,
  logIn,
  nextStimulus,
  offlineReady,
  pairedPage,
  sit,
  tapAnswer,
} from '../support/player.js';
import { LISTEN, soundFiles } from '../support/sounds.js';
import { LEFT, staged } from '../support/stage.js';
import { launchWebKit, SKIP_WEBKIT } from '../support/webkit.js';

/** Runs in the page. The player judges its output by the date, which here moves only when `passTime` is called. */
function watchOutput() {
  let now = Date.now();
  Date.now = () => now;
  window.passTime = (ms) => void (now += ms);
  window.AudioContext = class extends AudioContext {
    constructor(options) {
      super(options);
      window.audio = this;
    }
  };
}

/** Runs in the page. Resolves once the latest output has played for longer than any sound lasts. */
async function outputPlays() {
  const end = window.audio.currentTime + 0.06;
  while (window.audio.state !== 'running' || window.audio.currentTime < end)
    await new Promise((resolve) => setTimeout(resolve, 10));
}

const stagedWithSound = (keys, files) => staged(keys, { files, script: `${LISTEN}; (${watchOutput})()` });

const colourOf = async (png) => [
  ...(await sharp(png).removeAlpha().resize(1, 1, { kernel: 'nearest' }).raw().toBuffer()),
];

describe('files at the top of a set', () => {
  it('give the start screen a picture, and a button its face', async () => {
    const set = {
      ...(await colourCodedSet([1])),
      'title.png': await flatPng([9, 8, 7]),
      'button2.png': await flatPng([200, 30, 40], 100, 40),
    };
    const page = await pairedPage(await startLab({ sets: { set } }));
    await logIn(page);
    await button(page, 'Begin Test').click();
    await button(page, 'Begin').click({ trial: true });
    expect(await colourOf(await page.screenshot({ clip: { x: 500, y: 380, width: 8, height: 8 } }))).toEqual([
      9, 8, 7,
    ]);
    await button(page, 'Begin').click();
    await nextStimulus(page);
    expect(await colourOf(await button(page, 'Right').screenshot())).toEqual([200, 30, 40]);
  });

  it('play each sound at its moment, from the first trial on', async () => {
    const set = { ...(await colourCodedSet([1], { answers: [1] })), ...soundFiles };
    const keys = { mocs: { levels: { 1: 3 } }, timing: { stimulus: '100ms', responseWindow: '1s' } };
    const { page, display, logAtEnd } = await stagedWithSound(keys, set);
    await page.evaluate(outputPlays);
    for (const name of ['Left', 'Right']) {
      await display.toOnset();
      await display.step(20);
      await button(page, name).tap();
    }
    await logAtEnd();
    const expected = ['correct', 'incorrect', 'timeout'].flatMap((outcome) => ['on', 'off', outcome]);
    expect(await page.evaluate(() => window.heard)).toEqual(expected.map((name) => `${name} running`));
  });

  it('log each sound that the system takes away, and come back at the next tap', async () => {
    const files = { ...(await colourCodedSet([1], { answers: [1] })), 'on.wav': soundFiles['on.wav'] };
    const keys = { mocs: { levels: { 1: 7 } }, timing: { gap: '800ms' } };
    const { page, display, tap, finish } = await stagedWithSound(keys, files);
    const freeze =
      'void Object.defineProperty(window.audio, "currentTime", { value: window.audio.currentTime })';
    const trial = async (fault = '') => {
      await page.evaluate(outputPlays);
      await page.evaluate(fault);
      await display.toOnset();
      if (!fault) await page.evaluate(outputPlays);
      // This is long enough for a clock that stands to be noticed.
      await page.evaluate(() => window.passTime(600));
      await tap(LEFT);
    };
    await trial();
    for (const fault of ['window.audio.suspend()', 'window.audio.close()', freeze]) {
      await trial(fault);
      await trial();
    }
    const ids = idsOf(await finish()).filter((id) => /sound|press/.test(id));
    const [heard, lost] = ['button_press', 'sound_lost button_press'];
    expect(ids.join(' ')).toBe([heard, lost, heard, lost, heard, lost, heard].join(' '));
    expect(await page.evaluate(() => window.heard)).toEqual(Array(5).fill('on running'));
  });
});

describe('the secondary task', () => {
  it('draws its image over the stimulus, asks first, and repeats a trial whose answer to it was wrong', async () => {
    const overlays = {
      'secondaryImage1.png': await flatPng([201, 0, 0], 8),
      'secondaryImage2.png': await flatPng([202, 0, 0], 8),
    };
    const set = { ...(await colourCodedSet([1], { answers: [1] })), ...overlays };
    const keys = {
      mocs: { levels: { 1: 1 } },
      secondary: { buttons: ['T', 'L'] },
      timing: { stimulus: '100ms' },
    };
    const { page, display, logAtEnd } = await staged(keys, { files: set });
    const shown = [];
    for (const fixated of [false, true]) {
      await display.toButton('T');
      shown.push((await display.trace()).at(-36).pixel[0] - 200);
      await button(page, (shown.at(-1) === 1) === fixated ? 'T' : 'L').tap();
      await display.step(20);
      await button(page, 'Left').tap();
    }
    const log = await logAtEnd();
    const trial =
      'next_question presented_image presented_secondary_image image_hidden stimulus_timing presented_secondary_buttons secondary_button_press presented_buttons button_press';
    expect(
      idsOf(log)
        .filter((id) => id !== 'gap_overrun')
        .join(' '),
    ).toBe(`test_begin ${trial} ignored_response ${trial} answer_correct test_finished exit_test`);
    expect(dataOf(log, 'presented_secondary_image')).toEqual(shown.map(String));
  });
});

describe('face detection', () => {
  const participants = { p01: [simpleTest({ faceDetection: true })], plain: [simpleTest()] };

  // Model-labelled from the photograph.
  const features = [280, 182, 366, 188, 320, 270];
  const farthestFromFeatures = (found) => Math.max(...found.map((value, i) => Math.abs(value - features[i])));

  async function cameraShowing(jpeg, permission = '') {
    const file = join(tempFolder({ 'camera.mjpeg': jpeg }), 'camera.mjpeg');
    const browser = await launchChromium([
      '--use-fake-device-for-media-stream',
      `--use-fake-ui-for-media-stream${permission}`,
      `--use-file-for-fake-video-capture=${file}`,
    ]);
    onTestFinished(() => browser.close());
    return browser;
  }

  it('finds the eyes and mouth in a photograph, offline, with a model that only such a test fetches', async () => {
    const lab = await startLab({ participants });
    const network = await faultyNetwork(lab.daemon);
    const page = await pairedPage(lab, {
      origin: network.origin,
      launchesOffline: true,
      browser: await cameraShowing(readFileSync('fixtures/camera/face.jpg')),
    });
    await offlineReady(page);
    await logIn(page, 'plain');
    await button(page, 'Log out').click();
    expect(network.requests.filter(({ url }) => url.startsWith('/face/'))).toEqual([]);
    await logIn(page);
    await button(page, 'Begin Test').waitFor();
    await expect
      .poll(() => page.evaluate(async () => (await (await caches.open('psypad-face')).keys()).length))
      .toBe(7);

    network.fault = () => 'dead';
    await page.reload();
    await logIn(page);
    await button(page, 'Begin Test').click();
    await page.getByText('No picture is stored or sent').waitFor();
    await button(page, 'Begin').click();
    await sit(page);
    network.fault = () => undefined;
    await syncNow(page);
    const lines = dataOf((await lab.logs(1))[0], 'distance_detection');
    const format =
      /^Question (\d): Detected facial features: left eye (\S+)\/(\S+), right eye: (\S+)\/(\S+), mouth: (\S+)\/(\S+)$/;
    expect(lines).toEqual([expect.stringMatching(format), expect.stringMatching(format)]);

    const [question, ...found] = format.exec(lines[1]).slice(1).map(Number);
    expect(question).toBe(2);
    expect(farthestFromFeatures(found)).toBeLessThan(12);
  });

  it('finds them in the same places when the frames of the camera carry a rotation', async () => {
    const sideways = await sharp('fixtures/camera/face.jpg').rotate(-90).jpeg().toBuffer();
    const lab = await startLab({ participants });
    const page = await pairedPage(lab);
    await page.evaluate(
      async (bytes) => {
        const pixels = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
        const track = new MediaStreamTrackGenerator({ kind: 'video' });
        const writer = track.writable.getWriter();
        const frame = () => new VideoFrame(pixels, { timestamp: 1000 * performance.now(), rotation: 90 });
        setInterval(() => track.readyState === 'live' && writer.write(frame()), 100);
        navigator.mediaDevices.getUserMedia = async () => new MediaStream([track]);
      },
      [...sideways],
    );
    await beginSession(page);
    await sit(page);
    const { leftEye, rightEye, mouth } = readLogs((await lab.logs(1))[0])[0].trials[1].face;
    expect(farthestFromFeatures([leftEye, rightEye, mouth].flat())).toBeLessThan(12);
  });

  it.each([
    ['no face', '', 'No face detected'],
    ['a refusal', '=deny', 'No camera: permission was refused'],
  ])('logs %s, and the test goes on', async (_, permission, words) => {
    const lab = await startLab({ participants });
    const wall = await sharp(await flatPng([120, 130, 140], 640, 480))
      .jpeg()
      .toBuffer();
    const page = await pairedPage(lab, { browser: await cameraShowing(wall, permission) });
    await beginSession(page);
    await nextStimulus(page);
    await tapAnswer(page, 'Left');
    await sit(page);
    const [log] = await lab.logs(1);
    expect(dataOf(log, 'distance_detection')).toEqual([`Question 1: ${words}`, `Question 2: ${words}`]);
    expect(idsOf(log)).toContain('test_finished');
  });
});

it.skipIf(SKIP_WEBKIT)('WebKit runs a test with sounds, the secondary task and face detection', async () => {
  const overlay = await flatPng([201, 0, 0], 8);
  const set = {
    ...(await colourCodedSet([1], { answers: [1] })),
    ...soundFiles,
    'secondaryImage1.png': overlay,
    'title.png': overlay,
  };
  const test = simpleTest({
    mocs: { levels: { 1: 1 } },
    secondary: { buttons: ['T'] },
    timing: { stimulus: '200ms' },
    faceDetection: true,
  });
  const [lab, webkit] = [
    await startLab({ sets: { set }, participants: { p01: [test] } }),
    await launchWebKit({ realTime: true }),
  ];
  await webkit.goto((await lab.pairing()).url);
  await webkit.fill('Participant', 'p01');
  // This WebKit can't be given a camera, so a canvas that shows the photograph makes the stream.
  await webkit.evaluate(`(async () => {
    const bytes = Uint8Array.from(atob('${readFileSync('fixtures/camera/face.jpg', 'base64')}'), (char) => char.charCodeAt(0));
    const photograph = await createImageBitmap(new Blob([bytes]));
    const canvas = Object.assign(document.createElement('canvas'), { width: 640, height: 480 });
    setInterval(() => canvas.getContext('2d').drawImage(photograph, 0, 0), 100);
    Object.defineProperty(navigator, 'mediaDevices', { value: { getUserMedia: async () => canvas.captureStream() } });
    ${LISTEN};
  })()`);
  for (const name of ['Log in', 'Begin Test']) await webkit.click(name);
  await webkit.button('Begin');
  expect(await webkit.evaluate(CENTRE_PIXEL)).toEqual([201, 0, 0]);
  for (const name of ['Begin', 'T']) await webkit.click(name);
  await webkit.outlastBounce();
  await webkit.click('Left');
  const [log] = await lab.logs(1);
  expect(idsOf(log)).toEqual(
    expect.arrayContaining(['secondary_button_press', 'answer_correct', 'test_finished']),
  );
  expect(dataOf(log, 'distance_detection')).toEqual([expect.stringContaining('Detected facial features')]);
  expect((await webkit.evaluate('window.heard')).map((line) => line.split(' ')[0])).toEqual([
    'on',
    'off',
    'correct',
  ]);
});
