import type { Fraction } from '../../../grammar/numbers.js';
import { quote } from '../../../base/phrases.js';
import type { SequenceSpec } from '../../../grammar/sequence.js';
import { UserError } from '../../../base/user-error.js';
import { compare, fraction, lowestTerms, magnitude, minus, over, plus, show, times } from './fractions.js';

interface Progression {
  first: Fraction;
  next: (term: Fraction) => Fraction;
  /** What is held against the end: the term itself, or its size where signs alternate. */
  measure: (term: Fraction) => Fraction;
}

/** The terms of a sequence, exactly and lazily. */
export function* termsOf(spec: SequenceSpec): Generator<Fraction> {
  const { end, excludesEnd } = spec;
  const { first, next, measure } = deduce(spec);
  const direction = compare(measure(next(first)), measure(first));
  if (spec.upOnly && !leadsUp(spec)) {
    throw new UserError(`".." only counts up, so there is nothing from ${quote(show(first))} on: "..." counts down.`);
  }
  if (typeof end !== 'string') {
    const toEnd = compare(measure(end), measure(first));
    if (toEnd !== 0 && toEnd !== direction) throw new UserError(`That sequence never reaches ${quote(show(end))}.`);
  }

  for (let term = first; ; term = next(term)) {
    const side = typeof end === 'string' ? undefined : compare(measure(term), measure(end));
    if (side === 0 && !excludesEnd) yield term;
    if (side === 0 || side === direction) return;
    yield term;
  }
}

function leadsUp({ seeds: [first], end }: SequenceSpec): boolean {
  return typeof end === 'string' ? end === 'Inf' : compare(end, first) >= 0;
}

function deduce(spec: SequenceSpec): Progression {
  const { seeds } = spec;
  const [first, second = plus(first, fraction(spec.upOnly || leadsUp(spec) ? 1n : -1n))] = seeds;
  const candidates = [arithmetic(first, second)];
  if (first.numerator !== 0n && second.numerator !== 0n) candidates.push(geometric(first, second));
  const found = candidates.find(({ next }) =>
    seeds.every((seed, index) => {
      const before = seeds[index - 1];
      return !before || compare(next(before), seed) === 0;
    }),
  );
  if (!found) throw new UserError(`${quote(seeds.map(show).join(', '))} has neither one step nor one ratio.`);
  return found;
}

function arithmetic(first: Fraction, second: Fraction): Progression {
  const step = minus(second, first);
  // Over the step's denominator, which is a multiple of its own, a term never needs a longer one.
  const start = fraction(first.numerator * (step.denominator / first.denominator), step.denominator);
  return { first: start, next: (term) => plus(term, step), measure: (term) => term };
}

function geometric(first: Fraction, second: Fraction): Progression {
  const ratio = lowestTerms(over(second, first));
  return { first, next: (term) => times(term, ratio), measure: ratio.numerator < 0n ? magnitude : (term) => term };
}
