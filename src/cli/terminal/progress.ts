import type { Progress } from '../../study/progress.js';

/** Work that ends within this time shows no progress bar, and so doesn't have to load ink. */
const QUIET_MS = 400;

/** Runs `work`, with a progress bar on stderr if that is a terminal. The bar is gone when this returns. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work(() => undefined);
  let latest: Progress | null = null;
  let shown = Promise.resolve((): void => undefined);
  const timer = setTimeout(() => {
    shown = import('./progress-bar.js').then(({ showBar }) => showBar(label, () => latest));
  }, QUIET_MS);
  try {
    return await work((progress) => (latest = progress));
  } finally {
    clearTimeout(timer);
    (await shown)();
  }
}
