import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forAll, range, solve, useSolvers } from './support.js';

useSolvers();

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

const PRIMES = new Set(range(2, 600_030).filter(isPrime));
const FALLING = [...PRIMES].slice(0, 20).reverse();

function partitions(n: number, largest = n): number[][] {
  if (n === 0) return [[]];
  const firsts = FALLING.filter((prime) => prime <= Math.min(n, largest));
  return firsts.flatMap((first) => partitions(n - first, first).map((rest) => [first, ...rest]));
}

test.each([2, 3, 4])('sexy --size %i agrees with trial division, across segments of the sieve', async (size) => {
  const places = range(0, size - 1);
  const groups = [...PRIMES]
    .filter((first) => first <= 600_000 && places.every((place) => PRIMES.has(first + 6 * place)))
    .filter((first) => size !== 3 || !isPrime(first + 18))
    .slice(0, 10_000)
    .map((first) => `(${places.map((place) => first + 6 * place)})`);
  expect(await solve(`sexy ${groups.length} --size ${size}`)).toBe(groups.join('\n'));
});

test('there is one sexy group of five, however many are asked for', async () => {
  expect(await solve('sexy 2 --size 5')).toBe('(5,11,17,23,29)');
});

test('primesum agrees with trying every partition', async () => {
  const counts = [];
  for (const n of range(2, 60)) {
    const ways = partitions(n).sort((a, b) => a.length - b.length);
    expect(await solve(`primesum ${n} --all`)).toBe(ways.map((way) => way.join(' + ')).join('\n'));
    expect(await solve(`primesum ${n}`)).toBe(`${ways[0].length} (${ways[0].join(' + ')})`);
    counts.push(`${n} -> ${ways[0].length}`);
  }
  expect(await solve('primesum 60 --upto')).toBe(counts.join('\n'));
});

test('primesum gives primes, and the fewest, for large numbers', () =>
  forAll(fc.integer({ min: 4, max: 2e9 }), async (n) => {
    const [count, ...primes] = (await solve(`primesum ${n}`)).match(/\d+/g).map(Number);
    expect(primes.every(isPrime)).toBe(true);
    expect(primes.reduce((a, b) => a + b)).toBe(n);
    expect(count).toBe(isPrime(n) ? 1 : n % 2 === 0 || isPrime(n - 2) ? 2 : 3);
  }));

test.each(['2047', '3215031751', '3474749660383', '341550071728321'])(
  'primesum is not fooled by the strong pseudoprime %s',
  async (n) => expect(await solve(`primesum ${n}`)).toMatch(/^[23] /),
);

test('primesum is exact at the top of its range', async () => {
  expect(await solve('primesum 999999999999999989')).toBe('1 (999999999999999989)');
  expect(await solve('primesum 1000000000000000000')).toBe('2 (999999999999999989 + 11)');
});

test('primesum --all stops short of an astronomical answer, and says so', async () => {
  const lines = (await solve('primesum 500 --all')).split('\n');
  expect([lines[0], lines.length, lines.at(-1)]).toEqual(['487 + 13', 10_001, expect.stringContaining('more')]);
});
