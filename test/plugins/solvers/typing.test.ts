import { expect, test } from 'vitest';
import { solve, useSolvers } from './support.js';

useSolvers();

test.each([
  ['temp 72F to C', '22.22 °C'],
  ['temp 72 degrees farenheit in kelvin?', '295.37 K'],
  ['temp 22,5°C', '72.5 °F, 295.65 K'],
  ['temp 1,000K to C', '726.85 °C'],
  ['crossover 32°F 212°F', '-40'],
  ['zeroes --upto 10', '1 -> 0\n2 -> 0\n3 -> 0\n4 -> 0\n5 -> 1\n6 -> 1\n7 -> 1\n8 -> 1\n9 -> 1\n10 -> 2'],
  ['zeroes 100!', '24'],
  ['zeroes 1,000,000', '249998'],
  ['factorial 5!', '120'],
  ['primesum 10^2', '2 (97 + 3)'],
  ['identity 2x2', '1 0\n0 1'],
  ['seq (1 .. 4)', '1 2 3 4'],
  ['seq 1 4', '1 2 3 4'],
  ['seq [1,3..7]', '1 3 5 7'],
  ['seq from 10 to 1 by 3', '10 7 4 1'],
  ['seq 1,000 .. 1,002', '1000 1001 1002'],
  ['seq 100,200 ... 400', '100 200 300 400'],
  ['seq 1, 1, 2, 3, 5 ... *', '1 1 2 3 5 8 13 21 34 55'],
  ['seq 2, 1, * + * ... 20', '2 1 3 4 7 11 18'],
  ['seq 1, 4, 9, 16 ... 50', '1 4 9 16 25 36 49'],
  ['addlists "1 2 3" "3 2 1"', '4 -> 4 -> 4'],
  ['addlists [1,2,3], [3,2,1]', '4 -> 4 -> 4'],
  ['addlists 1->2->3 3->2->1', '4 -> 4 -> 4'],
  ['uniquesum 1,000 2,000', '3000'],
  ['uniquesum 1,500, 2,500', '4000'],
  ['uniquesum 100,200,300', '600'],
  ['uniquesum (101,107) (103,109)', '420'],
  ['uniquesum {1, 2 and 3}', '6'],
  ['groups 2: 1 2', '(1,2)'],
  ['meanangle 10 degrees, 20 degrees', '15'],
  ['slice 0, 2 a b c', 'a c'],
  ['slice 0 .. 1 a b c', 'a b'],
  ['slice 1-2 a b c', 'b c'],
  ['pathsum [1,2,3,4,null,5,6]', '26'],
  ['basestrings abab, ab', '("ab")'],
  ['weekends 2014-2015', '2014-08\n2015-05'],
  ['echo a b c | wrap 3', 'a b\nc'],
  ['wrap a b c --columns 3', 'a b\nc'],
  ['wrap 3 wise men', '3 wise men'],
  ['square mi es rt rm ya cs h r --decode', 'merrychristmas'],
])('%s', async (command, result) => expect(await solve(command)).toBe(result));

test.each([
  ['temp 72 to C', 'not a temperature'],
  ['temp 72F to X', 'not a scale'],
  ['seq 2, 3, 5, 8 ... *', 'two ways'],
  ['seq 1..5 by -1', 'never reaches'],
  ['uniquesum 1,500 2,500', 'one number or several'],
  ['uniquesum 1,000,2,000', 'one number or several'],
  ['addlists 1 2 3', 'two lists'],
  ['cal dec 25', 'a day or a year'],
  ['cal 3/4/2026', 'not a month or a year'],
  ['zeroes 200001 --upto', '200,000'],
])('%s is refused', (command, reason) => expect(solve(command)).rejects.toThrow(reason));

test.each(['1901-03', '3/1901', '1901 march', 'March, 1901', '25 mar 1901', 'marhc of 1901'])(
  'cal %s',
  async (typed) => {
    expect(await solve(`cal ${typed}`)).toBe(await solve('cal 3 1901'));
  },
);

test('cal shows a year as its twelve months, and knows the next one', async () => {
  const year = (await solve('cal 1901')).split('\n');
  const march = (await solve('cal 3 1901')).split('\n');
  expect(year.slice(0, march.length).map((line) => line.slice(46))).toEqual(march);
  expect(year.join().match(/[a-z]+ 1901/gi)).toHaveLength(12);
  expect(await solve('cal next month')).toContain('January 2026');
});
