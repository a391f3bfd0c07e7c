// Lets the player start offline, and moves it to a new version only while nobody is logged in.
import { loadEveryStrategy } from '../engine/procedures/load-strategy.js';
import { browserApis } from './host.js';

/** A busy device may take seconds to start the new worker, and to stop the old one. */
const TAKE_OVER_WAIT_MS = 10_000;

/** The new version that was last asked to take over. */
let asked: ServiceWorker | undefined;

/** Loads the small parts that otherwise load on demand, in case no service worker has them. */
export function loadParts(): Promise<unknown> {
  return Promise.allSettled([
    loadEveryStrategy(),
    import('./extras/sounds.js'),
    import('./extras/touch.js'),
    import('./extras/face.js'),
    import('./screens/questions.js'),
    import('./stage/window-faults.js'),
    import('./screens/pair.js'),
    import('./screens/holding.js'),
    import('./screens/watching.js'),
    import('./device/account-changes.js'),
  ]);
}

/** Registers the service worker. If there can be none, it loads the on-demand parts now, while there is a network. */
export function installForOfflineUse(): void {
  if (!browserApis.serviceWorker) void loadParts();
  // Registration fails under a certificate that isn't trusted. The admin panel's display check shows the result.
  browserApis.serviceWorker?.register('sw.js').catch(loadParts);
}

/**
 * Reloads into a new version if one has been fetched, and then never resolves. Otherwise looks for one. Keep the network
 * quiet meanwhile: a request wakes the old worker as it is being stopped, and Chromium then leaves the new one waiting.
 */
export async function takeUpdate(): Promise<void> {
  const container = browserApis.serviceWorker;
  const registration = await container?.getRegistration().catch(() => undefined);
  if (!container || !registration) return;
  if (registration.waiting) await askToTakeOver(container, registration.waiting);
  else registration.update().catch(() => undefined);
  // A reload before the take-over could get the old page, whose files the new version then deletes.
  if (container.controller === asked) {
    location.reload();
    await new Promise(() => undefined);
  }
  // It may yet take over from under this page, which then moves on at the next chance.
  if (asked) await loadParts();
}

/** Resolves when the worker has taken over, has refused, or has had its time. */
function askToTakeOver(container: ServiceWorkerContainer, worker: ServiceWorker): Promise<unknown> {
  asked = worker;
  return new Promise((resolve) => {
    container.onmessage = ({ data }) => {
      if (data !== 'taking-over') resolve(null);
    };
    container.oncontrollerchange = resolve;
    setTimeout(resolve, TAKE_OVER_WAIT_MS);
    worker.postMessage('take-over');
  });
}
