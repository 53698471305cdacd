import { createTestBot, type TestBot } from 'eggnog-bot/testing';
import fc from 'fast-check';
import { afterAll, beforeAll } from 'vitest';

let bot: TestBot;

/** One bot, and so one warm worker, for all the tests of a file. */
export function useSolvers(): void {
  beforeAll(async () => void (bot = await createTestBot({ plugins: ['solvers'] })));
  afterAll(() => bot.stop());
}

/** The whole result as one text. A refusal rejects. */
export async function solve(command: string, input?: readonly string[]): Promise<string> {
  return (await bot.run(command, { input })).join('\n');
}

export function forAll<T>(values: fc.Arbitrary<T>, check: (value: T) => Promise<void>, numRuns = 100): Promise<void> {
  return fc.assert(fc.asyncProperty(values, check), { seed: 2025, numRuns });
}

export function range(from: number, to: number): number[] {
  return Array.from({ length: to - from + 1 }, (_, index) => from + index);
}
