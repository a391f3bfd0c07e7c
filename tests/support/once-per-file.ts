import { TestRunner } from 'vitest';

/**
 * Returns a function that gives what `start` makes. That is made when a test first asks for it, shared by the later
 * tests of the same file, and passed to `stop` after the last. A worker may keep this module from one file to the next,
 * so the hook is added to the file that is running, and not at import.
 */
export function oncePerFile(start, stop) {
  const started = new WeakMap();
  return () => {
    const { file } = TestRunner.getCurrentTest();
    if (!started.has(file)) {
      const starting = start();
      started.set(file, starting);
      TestRunner.getSuiteHooks(file).afterAll.push(() => starting.then(stop, () => undefined));
    }
    return started.get(file);
  };
}
