// What the browser offers. Over plain HTTP most of it is absent, and the player must still run tests.

/** `navigator` with the parts that may be missing marked as such. */
export const offered: Partial<
  Pick<Navigator, 'locks' | 'wakeLock' | 'serviceWorker' | 'storage' | 'mediaDevices'>
> & {
  /** Safari on an iPad or iPhone only: true in a Home Screen app. */
  standalone?: boolean;
  audioSession?: { type: string };
} = navigator;

export function randomSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0] ?? 0;
}

export function randomId(): string {
  return [0, 1, 2].map(() => randomSeed().toString(16).padStart(8, '0')).join('-');
}

const STAGE_LOCK = 'psypad-stage';

/** Lets other tabs see that a test is on screen here. */
export function asRunningTest<T>(work: () => Promise<T>): Promise<T> {
  return offered.locks ? offered.locks.request(STAGE_LOCK, { mode: 'shared' }, work) : work();
}

export async function testRunsElsewhere(): Promise<boolean> {
  return (await offered.locks?.query())?.held?.some(({ name }) => name === STAGE_LOCK) ?? false;
}

/** Keeps the screen on until the returned function is called. */
export function keepAwake(): () => void {
  let lock: Promise<WakeLockSentinel | undefined> | undefined;
  // The browser drops the lock whenever the page is hidden, and may refuse one when the battery is low.
  const request = () => {
    if (!document.hidden) lock = offered.wakeLock?.request('screen').catch(() => undefined);
  };
  request();
  document.addEventListener('visibilitychange', request);
  return () => {
    document.removeEventListener('visibilitychange', request);
    void lock?.then((sentinel) => sentinel?.release());
  };
}

/** The gestures that CSS can't turn off: Safari's pinch, and menus on a long press or right click. */
export function blockGestures(): void {
  for (const type of ['gesturestart', 'contextmenu']) {
    document.addEventListener(type, (event) => {
      if (!(event.target instanceof HTMLInputElement)) event.preventDefault();
    });
  }
}
