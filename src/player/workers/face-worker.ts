// Finds two eyes and a mouth, with MediaPipe's BlazeFace and Face Mesh models run by the Human library.
import { Human } from '@vladmandic/human';
import { messageOf } from '../../engine/problem.js';
import type { FaceReply, FaceRequest, FaceFeatures, FacePoint } from '../extras/face-messages.js';

// Face Mesh's numbers for the corners of each eye, and the middles of the lips.
const LANDMARKS = { leftEye: [33, 133], rightEye: [362, 263], mouth: [13, 14] };

let human: Human | undefined;

async function load(files: string[]): Promise<void> {
  const folder = new URL('.', files[0]).href;
  const off = { enabled: false };
  human = new Human({
    backend: 'wasm',
    wasmPath: folder,
    modelBasePath: folder,
    cacheModels: false,
    // Trials are seconds apart, so nothing found in one frame may be reused for the next.
    cacheSensitivity: 0,
    debug: false,
    filter: off,
    face: { detector: { maxDetected: 1, minConfidence: 0.5 }, iris: off, emotion: off, description: off },
    body: off,
    hand: off,
    gesture: off,
  });
  // Threads would take the cores that drawing needs.
  const tf = human.tf as { env: () => { set: (flag: string, on: boolean) => void } };
  tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
  await human.load();
  if (human.models.loaded().length < 2) throw new Error('its model could not be loaded');
  // The first run is many times slower than the rest.
  await human.detect(new ImageData(128, 128));
}

async function detect(frame: ImageBitmap): Promise<FaceFeatures | null> {
  const { width, height } = frame;
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  context?.drawImage(frame, 0, 0);
  frame.close();
  if (!context || !human) throw new Error('it is not ready');
  const mesh = (await human.detect(context.getImageData(0, 0, width, height))).face[0]?.meshRaw;
  if (!mesh?.length) return null;
  const middle = (landmarks: number[]): FacePoint => {
    const mean = (axis: 0 | 1) =>
      landmarks.reduce((sum, index) => sum + (mesh[index]?.[axis] ?? 0), 0) / landmarks.length;
    return [mean(0) * width, mean(1) * height];
  };
  return {
    leftEye: middle(LANDMARKS.leftEye),
    rightEye: middle(LANDMARKS.rightEye),
    mouth: middle(LANDMARKS.mouth),
  };
}

self.onmessage = async ({ data }: MessageEvent<FaceRequest>) => {
  const reply = (message: FaceReply) => self.postMessage(message);
  try {
    reply({ features: 'frame' in data ? await detect(data.frame) : await load(data.files).then(() => null) });
  } catch (error) {
    reply({ error: messageOf(error) });
  }
};
