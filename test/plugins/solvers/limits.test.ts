import { expect, test } from 'vitest';
import { range, solve, useSolvers } from './support.js';

useSolvers();

type Call = [command: string, input?: string[]];

const shuffled = (count: number) => range(1, count).map((n) => String((n * 7919) % 200_003));
const scattered = (count: number, scale = 1n) =>
  range(1, count).map((n) => `${BigInt(n) * scale} ${BigInt((n * n) % 2003) * scale + BigInt(n % 7)}`);
const prose = (length: number) => [
  range(1, length / 4 + 1)
    .map((n) => ((n * 7919) % 1_000_003).toString(36))
    .join(' ')
    .slice(0, length),
];
const unique = (count: number) => [range(1, count).reduce((text, n) => text + String.fromCodePoint(0x10000 + n), '')];
const grid = (side: number) => range(1, side).map((row) => 'stare'.repeat(side).slice(row, row + side));

/** A name, the largest size allowed, and the call of a given size. */
const LIMITS: [string, number, (size: number) => Call][] = [
  ['sexy', 10_000, (n) => [`sexy ${n} --size 3`]],
  ['sexy fours', 3000, (n) => [`sexy ${n} --size 4`]],
  ['primesum --upto', 200_000, (n) => [`primesum ${n} --upto`]],
  ['factorial', 20_000, (n) => [`factorial ${n}`]],
  ['zeroes', 100_000, (n) => [`zeroes ${'9'.repeat(n)}`]],
  ['zeroes --upto', 200_000, (n) => [`zeroes ${n} --upto`]],
  ['ramanujan', 500, (n) => [`ramanujan ${n}`]],
  ['temp', 100, (n) => [`temp ${'9'.repeat(n)}F`]],
  ['crossover', 100, (n) => [`crossover 1 ${'9'.repeat(n)}`]],
  ['meanangle', 200_000, (n) => ['meanangle', [shuffled(n).join(' ')]]],
  ['collinear', 2000, (n) => ['collinear', scattered(n)]],
  ['collinear, far apart', 2000, (n) => ['collinear', scattered(n, 10n ** 11n)]],
  ['collinear digits', 10_000, (n) => [`collinear (0,0) (1,2) (3,${'9'.repeat(n)})`]],
  ['identity', 1000, (n) => [`identity ${n}`]],
  ['calc digits', 100_000, (n) => [`calc sqrt(7 * 10**${n - 1})`]],
  ['calc !', 20_000, (n) => [`calc ${n}!`]],
  ['calc nesting', 500, (n) => [`calc ${'('.repeat(n)}1${')'.repeat(n)}`]],
  ['calc length', 20_000, (n) => [`calc ${'-1'.repeat(n).slice(0, n)}`]],
  ['calc text', 200_000, (n) => ['calc', ['1+2+3+4+5+6+7+8+9+10\n'.repeat(9000).padEnd(n, '0')]]],
  ['calc lines', 10_000, (n) => ['calc', ['1/7\n'.repeat(n)]]],
  ['seq', 200_000, (n) => [`seq 1 .. ${n}`]],
  ['seq of decimals', 200_000, (n) => [`seq 0.5, 0.75 ... * --take ${n}`]],
  ['seq digits', 1000, (n) => [`seq ${'9'.repeat(n)} .. *`]],
  ['weekends', 9999, (n) => [`weekends 1 ${n}`]],
  ['cal', 9999, (n) => [`cal 12 ${n}`]],
  ...['ranges', 'runs', 'uniquesum', 'emptyarray', 'minmax', 'groups 1', 'slice 199999...0'].map(
    (command): (typeof LIMITS)[number] => [command, 200_000, (n) => [command, [shuffled(n).join(' ')]]],
  ),
  ['digits in a list', 100_000, (n) => ['runs', ['7'.repeat(n)]]],
  [
    'long values in a list',
    1_000_000,
    (n) => [
      'runs',
      [...range(1, 9).map((digit) => `${digit}`.repeat(100_000)), '7'.repeat(50_000), '7'.repeat(n - 950_000)],
    ],
  ],
  ['emptyarray --steps', 1000, (n) => ['emptyarray --steps', shuffled(n)]],
  ['seniors', 200_000, (n) => ['seniors', ['7868190130M7522 '.repeat(n)]]],
  ['pathsum', 200_000, (n) => ['pathsum', ['9'.repeat(100_000) + '|1'.repeat(n - 1)]]],
  ['depth', 200_000, (n) => ['depth --all 1', ['1|'.repeat(n)]]],
  ['addlists', 100_000, (n) => [`addlists ${'9 -> '.repeat(n)} + ${'9'.repeat(n)}`]],
  ['wrap', 1_000_000, (n) => ['wrap', prose(n)]],
  ['freq', 1_000_000, (n) => ['freq', prose(n)]],
  ['upper', 4_000_000, (n) => ['upper', ['é'.repeat(n)]]],
  ['lzw', 100_000, (n) => ['lzw encode | lzw decode', unique(n)]],
  ['square', 200_000, (n) => ['square', ['ж'.repeat(n)]]],
  ['square --decode', 200_000, (n) => ['square --decode', ['😀'.repeat(n)]]],
  ['jumpletters', 10_000, (n) => [`jumpletters ${'a'.repeat(n)}`, shuffled(n)]],
  ['jewels', 100_000, (n) => [`jewels ${unique(n)} ${unique(n)}`]],
  ['basestrings', 100_000, (n) => [`basestrings ${'a'.repeat(n)} ${'a'.repeat(n)}`]],
  ['pairs', 500_000, (n) => ['pairs', ['«» '.padEnd(n, '«ж')]]],
  ['wordsearch', 100, (n) => ['wordsearch', grid(n)]],
];

test.each(LIMITS)('%s answers at %i, and refuses just past it', async (_, most, callOf) => {
  expect(await solve(...callOf(most))).not.toBe('');
  await expect(solve(...callOf(most + 1))).rejects.toThrow(most.toLocaleString('en'));
});

test('primesum answers at 10^18, and refuses just past it', async () => {
  for (const n of [10n ** 18n, 10n ** 18n - 1n]) expect(await solve(`primesum ${n} --all`)).toContain('more');
  await expect(solve(`primesum ${10n ** 18n + 1n}`)).rejects.toThrow('1,000,000,000,000,000,000');
});

test('a pile of accents costs no more than other text', async () => {
  const piles = `a${'\u0301\u0323'.repeat(124)}`.repeat(400);
  expect(await solve(`jewels ${piles} b`)).toBe('0');
  await expect(solve(`wordsearch ${piles}`)).rejects.toThrow('100 × 100');
  await expect(solve(`jewels a${'\u0301\u0323'.repeat(49_999)} b`)).rejects.toThrow('256');
});

test('lzw refuses code that would unpack past its limit', async () => {
  const codes = range(1, 2000).map((code) => code.toString(2).padStart(32 - Math.clz32(code + 1), '0'));
  await expect(solve(`lzw decode '#a' ${codes.join('')}`)).rejects.toThrow('100,000');
});

test.each([
  ['seq 1 .. 1e18', '200,000 terms'],
  ['seq 1, 2, 4 ... * --take 200000', '4,000,000 digits'],
  ['seq 1, 1.001, 1.002001 ... * --take 200000', '4,000,000 digits'],
  ['seq 4, 2, 1 ... 0', '4,000,000 digits'],
  [`calc ${'20000! / 19999! + '.repeat(100)}1`, 'digits of work'],
  [`calc ${'pi**e + '.repeat(1000)}1`, 'digits of work'],
  [`calc ${'sqrt(3**200000) + '.repeat(100)}1`, 'digits of work'],
  [`calc ${'2**2000 / 3**400 + '.repeat(2400)}1`, 'digits of work'],
  [`calc ${'1e-99999 * 1e99999 + '.repeat(2000)}1`, 'digits of work'],
  [`calc ${'0e99999 + '.repeat(2000)}1e99999999`, 'large'],
  [`calc ${'1e99999 % 2 + '.repeat(2000)}1`, 'digits of work'],
  [`slice ${'0,'.repeat(4000)} ${'x'.repeat(100_000)}`, '4,000,000 characters'],
])('work that grows is refused by a limit of its own, not by the clock (%#)', async (command, limit) => {
  await expect(solve(command)).rejects.toThrow(limit);
});
