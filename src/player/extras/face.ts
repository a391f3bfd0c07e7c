// Face detection: a camera frame just before each onset, searched in a worker. No frame is stored or sent.
import { event } from '../../engine/log/events.js';
import { messageOf } from '../../engine/problem.js';
import { FACE_BUILD } from '../face-build-info.js';
import { browserApis } from '../host.js';
import type { FaceCapture } from '../stage/stage.js';
import type { FaceReply, FaceRequest, FacePoint } from './face-messages.js';

/** Nothing about the camera may hold a test up for good: not an unanswered prompt, nor a stuck model. */
const START_LIMIT_MS = 30_000;
const DETECT_LIMIT_MS = 5000;

export interface Camera {
  capture: FaceCapture;
  stop: () => void;
}

/** Starts the camera and the face detector. If either can't start, each trial logs why, and the test goes on. */
export async function startCamera(): Promise<Camera> {
  const stream = openCamera();
  const worker = new Worker(FACE_BUILD.files[0] ?? '', { type: 'module' });
  const stop = () => {
    worker.terminate();
    stream.then(
      (open) => open.getTracks().forEach((track) => track.stop()),
      () => undefined,
    );
  };
  const files = FACE_BUILD.files.map((path) => new URL(path, location.href).href);
  const [video, model] = await Promise.allSettled([
    withTimeout(START_LIMIT_MS, stream.then(playVideo)),
    withTimeout(START_LIMIT_MS, ask(worker, { files })),
  ]);
  let problem: string | null = null;
  if (model.status === 'rejected') problem = `No face detector: ${messageOf(model.reason)}`;
  if (video.status === 'rejected') problem = `No camera: ${whyCameraFailed(video.reason)}`;
  if (problem) stop();

  const search = async (frame: Promise<ImageBitmap>) => {
    const reply = await withTimeout(DETECT_LIMIT_MS, ask(worker, { frame: await frame })).catch(
      (error: unknown) => {
        // A late reply would be taken for the next trial's.
        problem = `No face detector: ${messageOf(error)}`;
        stop();
        return null;
      },
    );
    if (!reply) return problem ?? 'No face detected';
    const at = (point: FacePoint) => point.map((value) => value.toFixed(2)).join('/');
    return `Detected facial features: left eye ${at(reply.leftEye)}, right eye: ${at(reply.rightEye)}, mouth: ${at(reply.mouth)}`;
  };
  const capture: FaceCapture = (question) => {
    // A bitmap is the picture as it is shown. A VideoFrame would be cheaper, but its pixels may lack the camera's rotation.
    const frame = video.status === 'fulfilled' && !problem ? createImageBitmap(video.value) : null;
    frame?.catch(() => undefined);
    return async () => {
      const words = frame
        ? await search(frame).catch((error: unknown) => `No camera: ${messageOf(error)}`)
        : problem;
      return event('distance_detection', `Question ${question}: ${words ?? ''}`);
    };
  };
  return { capture, stop };
}

async function openCamera(): Promise<MediaStream> {
  if (!browserApis.mediaDevices) throw new Error('the page is not served over HTTPS');
  // The stream is small, because capturing it uses the same processor that has to draw every refresh.
  const video = {
    facingMode: 'user',
    width: { ideal: 640 },
    height: { ideal: 480 },
    frameRate: { ideal: 15 },
  };
  return browserApis.mediaDevices.getUserMedia({ video });
}

async function playVideo(stream: MediaStream): Promise<HTMLVideoElement> {
  const video = Object.assign(document.createElement('video'), {
    srcObject: stream,
    muted: true,
    playsInline: true,
  });
  await video.play();
  return video;
}

function whyCameraFailed(error: unknown): string {
  const name = error instanceof Error ? error.name : '';
  if (name === 'NotAllowedError') return 'permission was refused';
  return name === 'NotFoundError' ? 'the device has none' : messageOf(error);
}

function ask(worker: Worker, request: FaceRequest) {
  return new Promise<Extract<FaceReply, { features: unknown }>['features']>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<FaceReply>) =>
      'error' in data ? reject(new Error(data.error)) : resolve(data.features);
    worker.onerror = () => reject(new Error('it could not be loaded'));
    worker.postMessage(request, 'frame' in request ? [request.frame] : []);
  });
}

function withTimeout<T>(limitMs: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no response in ${limitMs / 1000} s`)), limitMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
