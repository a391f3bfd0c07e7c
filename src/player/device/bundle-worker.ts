// The page's end of the bundle worker.
import { BUILD } from '../build-info.js';
import type { BundleCalls, CallMessage, ReplyMessage } from './bundle-calls.js';

const waiting = new Map<number, { resolve: (result: never) => void; reject: (error: Error) => void }>();
let worker: Worker | undefined;
let calls = 0;
let onReceived: ((bytes: number) => void) | undefined;

/**
 * Returns the bundle worker, and starts it if need be. It is first called at launch, because over plain HTTP the
 * worker's script can't be fetched once the network has gone.
 */
export function startBundleWorker(): Worker {
  if (worker) return worker;
  worker = new Worker(BUILD.bundleWorker, { type: 'module' });
  worker.onmessage = ({ data }: MessageEvent<ReplyMessage>) => {
    if ('received' in data) return onReceived?.(data.received);
    const call = waiting.get(data.id);
    waiting.delete(data.id);
    return 'error' in data ? call?.reject(new Error(data.error)) : call?.resolve(data.result as never);
  };
  worker.onerror = () => {
    worker?.terminate();
    worker = undefined;
    for (const call of waiting.values())
      call.reject(new Error('The part of the player that loads pictures stopped.'));
    waiting.clear();
  };
  return worker;
}

/** Calls a function in the bundle worker, and resolves with its result. */
export function inWorker<Name extends keyof BundleCalls>(
  name: Name,
  ...args: Parameters<BundleCalls[Name]>
): Promise<Awaited<ReturnType<BundleCalls[Name]>>> {
  return new Promise((resolve, reject) => {
    waiting.set(++calls, { resolve, reject });
    startBundleWorker().postMessage({ id: calls, name, args } satisfies CallMessage);
  });
}

/** Sets the one listener that is told how many bytes of the current download are on the device. */
export function watchDownload(listener: (bytes: number) => void): void {
  onReceived = listener;
}
