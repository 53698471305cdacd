import { arg, block, command, UserError } from '../../api.js';
import { MAX_DIGITS } from '../../grammar/numbers.js';
import { quote, withCommas } from '../../base/phrases.js';
import { loadDecimal } from './math/decimal.js';
import { factorial } from './math/integers.js';
import { MAX_FACTORIAL } from './math/reals.js';

export const numberCommands = {
  factorial: command({
    summary: 'Multiply the numbers from 1 to n',
    args: { n: arg.integer({ min: 0, max: MAX_FACTORIAL }) },
    examples: [{ input: 'factorial 25', output: '15511210043330985984000000' }],
    isolated: true,
    run: ({ n }) => String(factorial(n)),
  }),
  zeroes: command({
    summary: 'Count the trailing zeroes of n!',
    aliases: ['zeros'],
    args: { n: arg.bigint({ min: 0n, digits: MAX_DIGITS }) },
    examples: [{ input: 'zeroes 100', output: '24' }],
    isolated: true,
    run: ({ n }) => String(trailingZeroes(n)),
  }),
  ramanujan: command({
    summary: 'Compute e^(π√163), cut after so many decimals',
    args: { digits: arg.integer({ min: 0, max: 500 }).default(32) },
    examples: [{ input: 'ramanujan 14', output: '262537412640768743.99999999999925' }],
    isolated: true,
    run: ({ digits }) => ramanujan(digits),
  }),
  identity: command({
    summary: 'Show the identity matrix of size n',
    args: { n: arg.integer({ min: 1, max: 1000 }) },
    examples: [{ input: 'identity 3', output: ['1 0 0', '0 1 0', '0 0 1'] }],
    run: ({ n }) => block(identity(n)),
  }),
  addlists: command({
    summary: 'Add two lists of digits, typed 1 -> 2, 1 2 or 12',
    args: { lists: arg.text({ max: 1_100_000 }) },
    usage: '<digits> + <digits>',
    limit: `${withCommas(MAX_DIGITS)} digits in each`,
    examples: [{ input: 'addlists 1 -> 2 -> 3 + 8 9', output: '2 -> 1 -> 2' }],
    isolated: true,
    run: ({ lists }) => addLists(lists).join(' -> '),
  }),
};

/** By Legendre's formula, from the digits of n in base 5. */
function trailingZeroes(n: bigint): bigint {
  let digitSum = 0;
  for (const digit of n.toString(5)) digitSum += Number(digit);
  return (n - BigInt(digitSum)) / 4n;
}

async function ramanujan(decimals: number): Promise<string> {
  // 18 digits stand before the point. The rest keep rounding away from the cut, even across the run of nines.
  const Decimal = await loadDecimal(decimals + 50);
  return Decimal.acos(-1).times(Decimal.sqrt(163)).exp().toFixed(decimals, Decimal.ROUND_DOWN);
}

function identity(size: number): string[] {
  return Array.from({ length: size }, (_, row) => `${'0 '.repeat(row)}1${' 0'.repeat(size - row - 1)}`);
}

function addLists(text: string): string[] {
  const [left = '', right, extra] = text.split('+', 3);
  if (right === undefined || extra !== undefined) {
    throw new UserError(`${quote(text)} is not two lists with a + between them, such as 1 -> 2 + 3.`);
  }
  return Array.from(String(numberOf(left, 'before') + numberOf(right, 'after')));
}

function numberOf(list: string, side: string): bigint {
  const pieces = list.split(/->|[\s,→()[\]]/).filter(Boolean);
  const wrong = pieces.find((piece) => /\D/.test(piece));
  if (wrong) throw new UserError(`${quote(wrong)} is not a digit.`);
  const digits = pieces.join('');
  if (!digits) throw new UserError(`There are no digits ${side} the +.`);
  if (digits.length > MAX_DIGITS) throw new UserError(`A list may have up to ${withCommas(MAX_DIGITS)} digits.`);
  return BigInt(digits);
}
