import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    // Tests start real processes and browsers. The limits catch hangs; no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Browser tests spend much of their time waiting for stimuli, so one more than the cores keeps them busy.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    // Node loads the built code itself, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
    expect: { requireAssertions: true, poll: { timeout: 30_000 } },
  },
});
