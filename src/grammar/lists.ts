import { parseInteger, parseNumber } from './numbers.js';
import { plural } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

export const MAX_LIST_LENGTH = 200_000;
// The longer an integer, the more each of its digits costs to read and print.
const LONG = 1000;
const MAX_LONG_DIGITS = 1_000_000;

/**
 * The items of `1 2 3`, `1,2,3`, `(1, 2, 3)`, `["1", "2"]` or a column of lines.
 * Brackets only separate, so groups such as `(5,11) (7,13)` that another command printed are a list too.
 */
export function listItems(text: string, max = MAX_LIST_LENGTH): string[] {
  // Only the first and the last piece can be empty.
  const items = text.split(/[\s,;()[\]"“”]+/, max + 2).filter(Boolean);
  if (items.length > max) throw new UserError(`That list is too long: the limit is ${plural(max, 'value')}.`);
  if (items.length === 0) throw new UserError('That list is empty: give values such as 1 2 3.');
  return items;
}

export function parseIntegers(text: string, max?: number): bigint[] {
  const items = listItems(text, max);
  if (items.reduce((digits, { length }) => digits + (length > LONG ? length : 0), 0) > MAX_LONG_DIGITS) {
    const limit = `values of over ${plural(LONG, 'digit')} may have ${plural(MAX_LONG_DIGITS, 'digit')} in all`;
    throw new UserError(`That list is too long: ${limit}.`);
  }
  return items.map(parseInteger);
}

export function parseNumbers(text: string, max?: number): number[] {
  return listItems(text, max).map(parseNumber);
}
