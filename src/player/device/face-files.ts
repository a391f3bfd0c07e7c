// The face detector's files are large, so a device fetches them only once it has a test that needs them.
import type { Participant } from '../../engine/model/test.js';
import { FACE_BUILD } from '../face-build-info.js';
import type { DownloadOptions } from './bundles.js';
import { checkedFile, FACE_CACHE } from './checked-file.js';

/** Keeps the detector for offline use, if this participant needs it. A failure is left for the test to log. */
export async function keepFaceFiles(
  { tests }: Participant,
  { patienceMs, onProgress, signal }: DownloadOptions,
): Promise<void> {
  if (!isSecureContext || !tests.some((test) => test.enabled && test.faceDetection)) return;
  const controller = new AbortController();
  const abort = () => controller.abort();
  signal?.addEventListener('abort', abort);
  let timer = setTimeout(abort, patienceMs);
  let done = 0;
  const count = async (body: ReadableStreamDefaultReader<Uint8Array>) => {
    for (let part = await body.read(); !part.done; part = await body.read()) {
      clearTimeout(timer);
      timer = setTimeout(abort, patienceMs);
      onProgress({ done: (done += part.value.length), total: FACE_BUILD.bytes });
    }
  };
  try {
    const cache = await caches.open(FACE_CACHE);
    for (const [index, path] of FACE_BUILD.files.entries()) {
      if (await cache.match(path, { ignoreVary: true })) continue;
      const response = await fetch(path, { cache: 'reload', signal: controller.signal });
      if (!response.ok || !response.body) return;
      const checking = checkedFile(response.clone(), FACE_BUILD.hashes[index] ?? '');
      const [file] = await Promise.all([checking, count(response.body.getReader())]);
      await cache.put(path, file);
    }
  } catch {
    // The next login tries again.
  } finally {
    clearTimeout(timer);
  }
}
