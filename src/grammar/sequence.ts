import { listItems } from './lists.js';
import { type Fraction, parseFraction } from './numbers.js';
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

/** A sequence as typed, before its step is deduced. */
export interface SequenceSpec {
  /** The terms that were given. */
  seeds: [Fraction, ...Fraction[]];
  /** Where it stops, or the direction in which it never does. */
  end: Fraction | 'Inf' | '-Inf';
  /** `..` only counts up, by one; `...` goes either way, by any step. */
  upOnly: boolean;
  /** `^5` and `1 ..^ 5` stop before their end. */
  excludesEnd: boolean;
}

export const MAX_SEED_DIGITS = 1000;
const MAX_SEEDS = 100;

/** `1 .. 5`, `5 ... 1`, `^5`, `1, 3 ... 9` or `1, 2, 4 ... *`. */
export function parseSequence(text: string): SequenceSpec {
  const spec = text.trim().replace(/^\^/, '0..^');
  const operator = /(\.\.\.?|…)(\^?)/.exec(spec);
  const start = spec.slice(0, operator?.index ?? 0).trim();
  const end = operator && spec.slice(operator.index + operator[0].length).replace(/^[\s,]+/, '');
  const [first, ...others] = start ? listItems(start, MAX_SEEDS) : [];
  if (!operator || !end || first === undefined) {
    throw new UserError(`${quote(text)} is not a sequence: try 1 .. 5, 5 ... 1, ^5 or 1, 2, 4 ... *.`);
  }
  const upOnly = operator[1] === '..';
  if (upOnly && others.length > 0) {
    throw new UserError(`".." counts up by one from one number: to go on from ${quote(start)}, use "...".`);
  }
  return { seeds: [term(first), ...others.map(term)], end: endOf(end), upOnly, excludesEnd: operator[2] === '^' };
}

function term(text: string): Fraction {
  return parseFraction(text, MAX_SEED_DIGITS);
}

function endOf(text: string): SequenceSpec['end'] {
  if (!/^[-+−]?(\*|∞|inf|infinity)$/i.test(text)) return term(text);
  return /^[-−]/.test(text) ? '-Inf' : 'Inf';
}
