// The face detector's files are large, so a device fetches them only once it has a test that needs them.
import type { Participant } from '../../engine/config/types.js';
import { BUILD } from '../build-info.js';

/** The service worker serves the detector from this cache. */
export const FACE_CACHE = 'psypad-face';

/** Keeps the detector for offline use, if this participant needs it. A failure is left for the test to log. */
export async function keepFaceFiles({ tests }: Participant, signal?: AbortSignal): Promise<void> {
  if (!isSecureContext || !tests.some((test) => test.enabled && test.faceDetection)) return;
  try {
    const cache = await caches.open(FACE_CACHE);
    for (const path of BUILD.faceFiles)
      if (!(await cache.match(path))) await cache.add(new Request(path, { signal }));
  } catch {
    // The next login tries again.
  }
}
