import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Many files wait for a server or a process, so more run at a time than there are cores.
const maxWorkers = Math.max(5, availableParallelism());

/** The solvers need a core to themselves at their largest inputs, so only files that mostly wait run beside them. */
const UNHURRIED = [
  'test/plugins/solvers/limits.test.ts',
  'test/e2e/{inspircd,moderation,moderation-crowds,znc,rooms,everyday,ngircd}.test.ts',
  'test/irc/connection.test.ts',
  'test/plugins/{delivery,run}.test.ts',
];

export default defineConfig({
  test: {
    maxWorkers,
    // Each test makes its own bots, so files can share a process, and the package is loaded once in each.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    // Reading a bundle of certificates takes a third of each start of Node, and no test talks to a public host.
    env: { NODE_EXTRA_CA_CERTS: '', CA_CERTS_FOR_NPM: process.env.NODE_EXTRA_CA_CERTS ?? '' },
    reporters: ['./test/support/reporter.js'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
    // `eggnog-bot` is the built package, run by Node as a user's program would run it.
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      { extends: true, test: { name: 'most', include: ['{test,examples}/**/*.test.ts'], exclude: UNHURRIED } },
      { extends: true, test: { name: 'unhurried', include: UNHURRIED, maxWorkers: 11, sequence: { groupOrder: 1 } } },
    ],
  },
});
