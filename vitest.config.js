import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{test,examples}/**/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
    // `eggnog-bot` is the built package, run by Node as a user's program would run it.
    server: { deps: { external: [/\/dist\//] } },
  },
});
