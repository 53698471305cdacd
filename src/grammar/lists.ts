import { parseInteger, parseNumber } from './numbers.js';
import { plural } from './phrases.js';
import { UserError } from './user-error.js';

export const MAX_LIST_LENGTH = 200_000;

/**
 * The items of `1 2 3`, `1,2,3`, `(1, 2, 3)`, `["1", "2"]` or a column of lines.
 * Brackets only separate, so groups such as `(5,11) (7,13)` that another command printed are a list too.
 */
export function listItems(text: string, max = MAX_LIST_LENGTH): string[] {
  const items: string[] = [];
  for (const [item] of text.matchAll(/[^\s,;()[\]"“”]+/g)) {
    if (items.push(item) > max) throw new UserError(`That list is too long: the limit is ${plural(max, 'value')}.`);
  }
  if (items.length === 0) throw new UserError('That list is empty: give values such as 1 2 3.');
  return items;
}

export function parseIntegers(text: string, max?: number): bigint[] {
  return listItems(text, max).map(parseInteger);
}

export function parseNumbers(text: string, max?: number): number[] {
  return listItems(text, max).map(parseNumber);
}
