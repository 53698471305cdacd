import { createTestBot, type TestBot } from 'eggnog-bot/testing';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';

const SMALL = `
import { isMainThread } from 'node:worker_threads';
import { needsWorker, UserError } from 'eggnog-bot';
const where = () => (isMainThread ? 'main' : 'worker');
const small = (run) => ({ isolated: true, budget: { small: 10, seconds: 30 }, run });
const job = (name, ...args) => ({ run: async (_, { jobs }) => String(await jobs[name](...args)) });
const [list, cycle] = [[1], {}];
cycle.self = cycle;
export default {
  name: 'small',
  jobs: { where, change: (given) => (given.push(2), where()), same: (value) => value },
  jobBudget: { small: 10, seconds: 30 },
  commands: {
    where: small(where),
    refuse: small(() => { throw new UserError(where()); }),
    slow: small(() => { while (isMainThread); return where(); }),
    pattern: small(() => (isMainThread && /(a+)+$/.test('a'.repeat(99) + 'b'), where())),
    faulty: small(() => (isMainThread ? null.length : where())),
    leaving: small(() => (needsWorker(), where())),
    catching: small(() => { try { needsWorker(); } catch {} return where(); }),
    waiting: small(async () => { await 0; while (isMainThread); return where(); }),
    promising: small(() => Promise.resolve(where())),
    undeclared: { isolated: true, run: where },
    smalljob: job('where', 'a', 1, ['b']),
    largejob: job('where', { lines: ['123456', '123456'] }),
    emptyjob: job('where', Array(20).fill('')),
    cyclicjob: job('where', cycle),
    change: { run: async (_, { jobs }) => \`\${await jobs.change(list)} \${list}\` },
    trip: { async run(_, { jobs }) {
      const long = 'é😀'.repeat(300_000);
      const lines = Array.from({ length: 20_000 }, (_, at) => (at % 7000 ? String(at) : long));
      const sent = { lines, nested: [{ long }, cycle], numbers: Array(9000).fill(1n), map: new Map([[1, long]]) };
      return String(process.getBuiltinModule('util').isDeepStrictEqual(await jobs.same(sent), sent));
    } },
  },
};`;

let bot: TestBot;
beforeAll(async () => {
  const dir = mkdtempSync(join(tmpdir(), 'eggnog-'));
  writeFileSync(join(dir, 'small.mjs'), SMALL);
  bot = await createTestBot({ dir, plugins: ['./small.mjs'] }).finally(() => rmSync(dir, { recursive: true }));
});
afterAll(() => bot.stop());

const outcome = (line: string) => bot.run(line).then(String, ({ message }) => message);

// It polls, since on a busy machine a try may overrun and rightly go to a worker.
test.each([
  ['where', 'main'],
  ['where 1234567890', 'main'],
  ['echo 1234567890 | where', 'main'],
  ['refuse', 'main'],
  ['smalljob', 'main'],
  ['change', 'main 1'],
])('%s needs no process', async (line, expected) => {
  await expect.poll(() => outcome(line)).toBe(expected);
});

test.each([
  'where 12345678901',
  'echo 123456 | where 123456',
  ...'slow pattern faulty leaving catching waiting promising undeclared largejob emptyjob cyclicjob'.split(' '),
])('%s moves to a worker', async (line) => {
  await expect.poll(() => outcome('where')).toBe('main');
  expect(await outcome(line)).toBe('worker');
  expect(bot.logs).toEqual([]);
});

test('a large value arrives whole, there and back', async () => {
  expect(await outcome('trip')).toBe('true');
});
