import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forAll, range, solve, useSolvers } from './support.js';

useSolvers();

test.each([
  ['factorial 0', '1'],
  ['zeroes 1000000000000000000', '249999999999999995'],
  ['ramanujan', '262537412640768743.99999999999925007259719818568887'],
  ['ramanujan 0', '262537412640768743'],
  ['ramanujan 5', '262537412640768743.99999'],
  ['temp -40 °f', '-40 °C, 233.15 K'],
  ['temp 0K', '-273.15 °C, -459.67 °F'],
  ['temp 36.625℃', '97.925 °F, 309.775 K'],
  ['temp 20 degrees Celsius', '68 °F, 293.15 K'],
  ['temp 31.999F', '-0.001 °C, 273.149 K'],
  ['temp 100000000000000000001C', '180000000000000000033.8 °F, 100000000000000000274.15 K'],
  ['crossover', '-40'],
  ['crossover 0 100', 'always'],
  ['crossover 0 80', '0'],
  ['crossover 150 0', '60'],
  ['crossover 7.5 60', '15.789473684'],
  ['crossover 0.1 100.1', 'never'],
  ['meanangle 350 10', '0'],
  ['meanangle -90', '270'],
  ['meanangle 100', '100'],
  ['meanangle 359.9999999999', '0'],
  ['meanangle 0.00000001', '0.00000001'],
  ['meanangle 10° 360000000000000000020', '15'],
  ['collinear (1,1) (1,1) (1,1)', '1'],
  ['collinear (0,0) (1,1) (9007199254740993,9007199254740992)', '2'],
  ['collinear (0,0) (94906267,94906266) (94906268,94906267)', '2'],
  ['addlists 9 9 + 1', '1 -> 0 -> 0'],
  ['addlists 0 + 0', '0'],
  ['weekends 2018 2018', 'none'],
  ['weekends 2021', '2021-01\n2021-10'],
  ['seq 1 .. 5', '1 2 3 4 5'],
  ['seq 5...1', '5 4 3 2 1'],
  ['seq ^3', '0 1 2'],
  ['seq 1 ..^ 4', '1 2 3'],
  ['seq 1, 3 ... 10', '1 3 5 7 9'],
  ['seq 1, 2, 4, ... 100', '1 2 4 8 16 32 64'],
  ['seq 8, 4, 2 ... 0.25', '8 4 2 1 0.5 0.25'],
  ['seq 1, -2, 4 ... 20', '1 -2 4 -8 16'],
  ['seq -1, -2, -4 ... -9', '-1 -2 -4 -8'],
  ['seq 0, 0.1 ... 0.3', '0 0.1 0.2 0.3'],
  ['seq 0.5 .. 3', '0.5 1.5 2.5'],
  ['seq 3 .. 3', '3'],
  ['seq 1 .. ∞', '1 2 3 4 5 6 7 8 9 10'],
  ['seq 7, 7 ... * --take 3', '7 7 7'],
  ['seq --take 2 1 .. 1e18', '1 2'],
  ['seq 9007199254740992 .. 9007199254740993', '9007199254740992 9007199254740993'],
])('%s', async (command, result) => expect(await solve(command)).toBe(result));

test.each([
  ['temp 100', 'C, F or K'],
  ['temp -1K', 'absolute zero'],
  ['temp 1x2C', '"1x2"'],
  ['crossover 5', 'two numbers'],
  ['crossover 5 5', 'differ'],
  ['meanangle 0 120 240', 'undefined'],
  ['addlists 1 2', '+'],
  ['addlists 1 x + 2', '"x"'],
  ['addlists 1 +', 'after'],
  ['weekends 2000 1999', 'earlier'],
  ['cal 13 2000', '"13"'],
  ['seq 5 .. 1', 'counts up'],
  ['seq 1, 3 ... 0', 'never reaches'],
  ['seq 1, 1 ... 2', 'never reaches'],
  ['seq 1, 2, 5 ... 9', '"1, 2, 5"'],
  ['seq 1 .. x', '"x"'],
  ['seq 5', 'not a sequence'],
  ['seq ^0', 'empty'],
])('%s is refused', (command, reason) => expect(solve(command)).rejects.toThrow(reason));

test('temp takes a temperature on each piped line', async () => {
  expect(await solve('temp', ['0C', '', '212F'])).toBe('32 °F, 273.15 K\n100 °C, 373.15 K');
});

test('factorial and zeroes agree with multiplying out', () =>
  forAll(fc.integer({ min: 1, max: 400 }), async (n) => {
    const product = String(range(1, n).reduce((total, factor) => total * BigInt(factor), 1n));
    expect(await solve(`factorial ${n}`)).toBe(product);
    expect(await solve(`zeroes ${n}`)).toBe(String(product.length - product.replace(/0+$/, '').length));
  }));

test('ramanujan is cut, so every length is the start of the longest', async () => {
  const longest = await solve('ramanujan 500');
  expect(longest.slice(-30)).toBe('945612399567699978435964864096');
  for (const digits of [1, 12, 13, 100, 499])
    expect(await solve(`ramanujan ${digits}`)).toBe(longest.slice(0, 19 + digits));
});

test('addlists agrees with addition', () =>
  forAll(fc.tuple(fc.bigInt(0n, 10n ** 40n), fc.bigInt(0n, 10n ** 40n)), async ([a, b]) => {
    expect(await solve(`addlists ${[...`${a}`].join(' -> ')} + ${b}`)).toBe([...`${a + b}`].join(' -> '));
  }));

test('meanangle finds the middle of a symmetric fan', () =>
  forAll(fc.tuple(fc.nat(359), fc.array(fc.nat(80), { minLength: 1 })), async ([middle, offsets]) => {
    const angles = offsets.flatMap((offset) => [middle - offset, middle + offset + 720]);
    expect(await solve(`meanangle ${angles}`)).toBe(String(middle));
  }));

test.each([1n, 10n ** 20n + 7n])('collinear agrees with trying every pair, at scale %s', (scale) => {
  const coordinate = fc.bigInt(-4n, 4n).map((value) => value * scale);
  return forAll(
    fc.array(fc.tuple(coordinate, coordinate), { minLength: 1, maxLength: 25, size: 'max' }),
    async (given) => {
      const points = [...new Map(given.map((point) => [`${point}`, point])).values()];
      const onLine = ([ax, ay], [bx, by]) => points.filter(([x, y]) => (bx - ax) * (y - ay) === (by - ay) * (x - ax));
      const most = Math.max(1, ...points.flatMap((a, at) => points.slice(at + 1).map((b) => onLine(a, b).length)));
      expect(await solve(`collinear ${given.map((point) => `(${point})`).join(' ')}`)).toBe(String(most));
    },
  );
});

test('weekends agrees with counting the days', async () => {
  const months = range(1900, 2019).flatMap((year) => range(0, 11).map((month) => [year, month]));
  const wanted = months.filter(([year, month]) => {
    const days = range(1, 31).map((day) => new Date(Date.UTC(year, month, day)));
    return days.filter((day) => day.getUTCMonth() === month && [5, 6, 0].includes(day.getUTCDay())).length === 15;
  });
  const names = wanted.map(([year, month]) => new Date(Date.UTC(year, month)).toISOString().slice(0, 7));
  expect(await solve('weekends')).toBe(names.join('\n'));
});

test('cal knows leap years, early years, names of months and today', async () => {
  expect(await solve('cal feb 2000')).toMatch(/^ {3}February 2000\n.*\n {4}1 {2}2[^]*\n28 29$/);
  expect(await solve('cal 2 1900')).toMatch(/28$/);
  expect(await solve('cal 1 1')).toContain('Su\n 1  2  3  4  5  6  7\n');
  expect(await solve('cal')).toContain('December 2025');
});
