import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/**
 * Starts the files that drive a browser first, and larger files before smaller, so that no long file is left to run
 * alone. The engine's come last and together, as they share their modules.
 */
class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const group = ({ moduleId }) => {
      if (/\/tests\/(player\/|tutorial|end-to-end)/.test(moduleId)) return 0;
      return moduleId.includes('/tests/engine/') ? 2 : 1;
    };
    const size = ({ moduleId }) => statSync(moduleId).size;
    return files.toSorted((a, b) => group(a) - group(b) || size(b) - size(a));
  }
}

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    // Tests start real processes and browsers. The limits catch hangs; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Browser tests spend much of their time waiting for stimuli, so one more than the cores keeps them busy.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    sequence: { sequencer: SlowestFirst },
    // A worker runs one file after another, so it loads the packages and the built code only once.
    isolate: false,
    setupFiles: ['tests/support/fresh-modules.ts'],
    // Node loads the built code itself, as it does for users.
    server: { deps: { external: [/\/dist\/(program|daemon)\.js$/] } },
    expect: { requireAssertions: true, poll: { timeout: 90_000 } },
  },
});
