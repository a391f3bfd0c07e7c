/**
 * Gives a function that waits for the next frame and returns its timestamp. Code after the wait still runs inside
 * that frame, before it is painted. The wait rejects when `signal` aborts, since a hidden page gets no more frames.
 */
export function frameWaiter(signal: AbortSignal): () => Promise<number> {
  let waiting: { resolve: (timeMs: number) => void; reject: (reason: unknown) => void } | undefined;
  signal.addEventListener('abort', () => waiting?.reject(signal.reason));
  return () =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      waiting = { resolve, reject };
      requestAnimationFrame(resolve);
    });
}
