import { MAX_LIST_LENGTH, parseIntegers, parseNumbers } from '../../grammar/lists.js';
import { MAX_DIGITS } from '../../grammar/numbers.js';
import { plural } from '../../base/phrases.js';
import { parsePoints, type Point } from '../../grammar/points.js';
import { parseTree, type Tree } from '../../grammar/tree.js';
import { defineArg, type Arg } from './arg.js';

const OF_ANY_SIZE = `of up to ${plural(MAX_DIGITS, 'digit')}`;

/** Exact integers: `1 2 3`, `1,2,3`, `(1, 2, 3)`, `[1, 2, 3]` or piped lines. */
export function integers({ max = MAX_LIST_LENGTH }: { max?: number } = {}): Arg<bigint[]> {
  return structure((text) => parseIntegers(text, max), `up to ${plural(max, 'integer')} ${OF_ANY_SIZE}`);
}

/** A list like `integers`, of floating-point numbers. */
export function numbers({ max = MAX_LIST_LENGTH }: { max?: number } = {}): Arg<number[]> {
  return structure((text) => parseNumbers(text, max), `up to ${plural(max, 'number')}`);
}

/** Integer points: `(1,1), (2,2)`, or a pair on each piped line. */
export function points({ max = MAX_LIST_LENGTH / 2 }: { max?: number } = {}): Arg<Point[]> {
  return structure((text) => parsePoints(text, max), `up to ${plural(max, 'point')}`);
}

/** A binary tree of integers, in rows: `1 | 2 3 | 4 * 5 6`, or a row on each piped line. */
export function tree({ max = MAX_LIST_LENGTH }: { max?: number } = {}): Arg<Tree> {
  return structure((text) => parseTree(text, max), `up to ${plural(max, 'place')}`);
}

/** Takes words rather than text, so that the value may be quoted, and options may follow it. */
function structure<T>(parse: (text: string) => T, limit: string): Arg<T> {
  return defineArg({
    takes: 'words',
    limit,
    parse: ({ typed, piped }) => parse([typed.join(' '), ...piped].join('\n')),
  });
}
