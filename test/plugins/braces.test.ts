import { createTestBot } from 'eggnog-bot/testing';
import { afterAll, expect, test } from 'vitest';

const bot = await createTestBot({ plugins: ['braces'] });
afterAll(() => bot.stop());

test('takes the text as typed', async () => {
  expect(await bot.run('expand "a  b"\\{ {1..2} --count')).toEqual(['"a  b"{ 1 --count', '"a  b"{ 2 --count']);
});

test('expands each piped line', async () => {
  expect(await bot.run('expand {a,b}\\{1,2\\} | expand')).toEqual(['a1', 'a2', 'b1', 'b2']);
});

test('counts what is too much to expand', async () => {
  await expect(bot.run('expand {1..1000000000}')).rejects.toThrow('the limit is 10,000');
  expect(await bot.run('expand --count {1..1000000000}{1..1000000000}{a,b}')).toEqual(['2000000000000000000']);
});

test('answers the longest text, and refuses one past it', async () => {
  expect(await bot.run(`expand --count ${'{a,b}'.repeat(5000)}`)).toEqual([String(2n ** 5000n)]);
  await expect(bot.run(`expand ${'x'.repeat(25_001)}`)).rejects.toThrow('25,000 characters');
});
