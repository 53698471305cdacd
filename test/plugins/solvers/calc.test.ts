import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testBot } from '../../support/bot.js';
import { forAll, range, solve, useSolvers } from './support.js';

useSolvers();

test.each([
  ['0.1 + 0.2', '0.3'],
  ['1 + 2 * 3 - 4', '3'],
  ['-2**2', '-4'],
  ['2**3**2', '512'],
  ['2**-2', '0.25'],
  ['2^3!', '64'],
  ['3!!', '720'],
  ['-7 % 3', '2'],
  ['5.5 % 2', '1.5'],
  ['2/3', '0.666666666666666666666666666667'],
  ['1/3*3 - 1', '0'],
  ['2**200 / 3 * 3 - 2**200', '0'],
  ['10**40 / 10', `1${'0'.repeat(39)}`],
  ['10**40 / 3', '3.33333333333333333333333333333e+39'],
  ['1 - 1e-40', '1'],
  ['1e-20', '1e-20'],
  ['0.5**1000', '9.33263618503218878990089544724e-302'],
  ['sqrt(10**80)', `1${'0'.repeat(40)}`],
  ['sqrt(2)**2', '2'],
  ['sqrt 0.25', '0.5'],
  ['8**(1/3)', '2'],
  ['PI', '3.14159265358979323846264338328'],
  ['e', '2.71828182845904523536028747135'],
  ['e**pi', '23.1406926327792690057290863679'],
  ['(1 + 1e-35)**1e35', '2.71828182845904523536028747135'],
  ['(-1)**(10**100 + 1)', '-1'],
  ['(-2.5)**3', '-15.625'],
  ['0**0', '1'],
  ['6 × 7 ÷ 2 − 1', '20'],
])('calc %s', async (expression, result) => expect(await solve(`calc ${expression}`)).toBe(result));

test.each([
  ['1/0', 'zero'],
  ['1 % 0', 'zero'],
  ['0**-1', 'zero'],
  ['9**9**9**9', 'large'],
  ['10**10**10', 'large'],
  ['2.5**1e50', 'large'],
  ['0.1**1e30', 'small'],
  ['1e999999999', 'large'],
  ['pi * 1e90 % 7', 'inexact'],
  ['sqrt(-1)', 'negative'],
  ['(-8)**0.5', 'negative'],
  ['2.5!', 'whole'],
  ['1 +', 'a number after "+"'],
  ['(1 + 2', '")"'],
  ['1 2', '"2"'],
  ['process.exit()', '"process"'],
  ['constructor', '"constructor"'],
])('calc %s is refused', (expression, reason) => expect(solve(`calc ${expression}`)).rejects.toThrow(reason));

test('calc agrees with BigInt arithmetic', () => {
  const { term } = fc.letrec<{ term: [string, bigint] }>((tie) => ({
    term: fc.oneof(
      { maxDepth: 4 },
      fc.bigInt(-(10n ** 25n), 10n ** 25n).map((n) => [`${n}`, n]),
      fc.tuple(tie('term'), tie('term')).map(([a, b]) => [`(${a[0]} + ${b[0]})`, a[1] + b[1]]),
      fc.tuple(tie('term'), tie('term')).map(([a, b]) => [`(${a[0]} - ${b[0]})`, a[1] - b[1]]),
      fc.tuple(tie('term'), tie('term')).map(([a, b]) => [`${a[0]} * ${b[0]}`, a[1] * b[1]]),
      fc.tuple(tie('term'), fc.bigInt(0n, 3n)).map(([a, n]) => [`(${a[0]})**${n}`, a[1] ** n]),
      tie('term').map(([text, n]) => [`sqrt((${text})**2)`, n < 0n ? -n : n]),
    ),
  }));
  return forAll(term, async ([text, value]) => {
    expect(await solve(`calc ${text}`)).toBe(String(value));
  });
});

test('each piped line is an expression, and ans is the one before', async () => {
  expect(await solve('calc', ['3!', '', 'ans + 1', 'double'])).toBe('6\n7\n14');
});

test('each user has a running value, which outlasts a refusal and a restart', async () => {
  const bot = await testBot({ plugins: ['solvers'] });
  expect(await bot.run('calc set 1/3')).toEqual(['0.333333333333333333333333333333']);
  expect(await bot.run('calc 10**2000 + 1', { nick: 'bob' })).toHaveLength(1);
  await expect(bot.run('calc ans / 0')).rejects.toThrow('zero');
  await bot.restart();
  expect(await bot.run('calc ans * 3', { nick: 'ANN' })).toEqual(['1']);
  expect(await bot.run('calc half')).toEqual(['0.5']);
  expect(await bot.run('calc ans % 10', { nick: 'bob' })).toEqual(['1']);
  expect(await bot.run('calc clear')).toEqual(['0']);
  expect(await bot.run('calc', { nick: 'carol' })).toEqual(['0']);
});

test('commands sent at once apply in order', async () => {
  const bot = await testBot({ plugins: ['solvers'] });
  const commands = range(1, 9).flatMap((digit) => [`calc ans * 10 + ${digit}`, 'calc 1/0']);
  await Promise.allSettled(commands.map((command) => bot.run(command)));
  expect(await bot.run('calc ans')).toEqual(['123456789']);
});

test('only the latest long values are kept, and they push out no short one', async () => {
  const bot = await testBot({ plugins: ['solvers'] });
  await bot.run('calc 7');
  for (const user of range(0, 100)) await bot.run('calc 10**1000 + 1', { nick: `user${user}` });
  const lastDigit = (nick: string) => bot.run('calc ans % 10', { nick });
  expect([await lastDigit('user0'), await lastDigit('user1'), await lastDigit('ann')]).toEqual([['0'], ['1'], ['7']]);
});
