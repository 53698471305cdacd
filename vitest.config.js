import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{test,examples}/**/*.test.ts'],
    // Many files only wait for a server, so more run at a time than there are cores.
    maxWorkers: Math.max(6, availableParallelism()),
    reporters: ['./test/support/reporter.js'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
    // `eggnog-bot` is the built package, run by Node as a user's program would run it.
    server: { deps: { external: [/\/dist\//] } },
  },
});
