import type { Decimal } from 'decimal.js';
import type { BinaryOperator, UnaryOperator } from '../../../grammar/expression.js';
import { type Fraction, MAX_DIGITS, parseFraction } from '../../../grammar/numbers.js';
import { withCommas } from '../../../base/phrases.js';
import { UserError } from '../../../base/user-error.js';
import { loadDecimal } from './decimal.js';
import * as fractions from './fractions.js';
import { fraction, isWhole, orderOf } from './fractions.js';
import { abs, factorial, log10, squareRoot } from './integers.js';

/** A calculator's number: an exact fraction for as long as that is possible and cheap, then a close one. */
export interface Real extends Fraction {
  readonly exact: boolean;
}

export const MAX_FACTORIAL = 20_000;
/** Far more than the 30 digits shown, so that errors of rounding stay out of sight. */
const WORKING_DIGITS = 80;
/** The most digits that a power or a remainder may cost an inexact number. */
const SPARE_DIGITS = 40;
/** Reducing a fraction takes quadratic time, so one with a longer denominator is rounded instead. */
const EXACT_DENOMINATOR_DIGITS = 200;

/** Brings a result within bounds: reduced, or rounded, or refused. */
export function real(value: Fraction, exact = true): Real {
  if (value.numerator === 0n) return { ...fraction(0n), exact };
  const order = orderOf(value);
  checkOrder(order);
  if (exact && isWhole(value)) return { ...fraction(value.numerator / value.denominator), exact };
  if (exact && log10(value.denominator) < EXACT_DENOMINATOR_DIGITS) return { ...fractions.lowestTerms(value), exact };
  const places = WORKING_DIGITS - Math.floor(order);
  return { ...fractions.times(fraction(fractions.scaled(value, places)), fractions.powerOfTen(-places)), exact: false };
}

function checkOrder(order: number): void {
  if (Math.abs(order) < MAX_DIGITS) return;
  const [size, side] = order > 0 ? ['large', 'before'] : ['small', 'after'];
  throw new UserError(
    `That is too ${size}: a number may have up to ${withCommas(MAX_DIGITS)} digits ${side} the point.`,
  );
}

export function showReal(value: Real): string {
  return value.exact ? fractions.show(value) : fractions.showSignificant(value);
}

export const UNARY: Record<UnaryOperator, (a: Real) => Real> = {
  negate: (a) => ({ ...fractions.negate(a), exact: a.exact }),
  sqrt: root,
  '!': (a) => {
    if (!isWhole(a) || a.numerator < 0n) throw new UserError('"!" needs a whole number that is not negative.');
    const n = Number(a.numerator / a.denominator);
    if (n > MAX_FACTORIAL) throw new UserError(`That is too large: "!" goes up to ${withCommas(MAX_FACTORIAL)}.`);
    return real(fraction(factorial(n)), a.exact);
  },
};

export const BINARY: Record<BinaryOperator, (a: Real, b: Real) => Real | Promise<Real>> = {
  '+': (a, b) => real(fractions.plus(a, b), a.exact && b.exact),
  '-': (a, b) => real(fractions.minus(a, b), a.exact && b.exact),
  '*': (a, b) => real(fractions.times(a, b), a.exact && b.exact),
  '/': (a, b) => real(divide(a, b), a.exact && b.exact),
  '%': remainder,
  '**': power,
};

function divide(a: Fraction, b: Fraction): Fraction {
  if (b.numerator === 0n) throw new UserError('That divides by zero.');
  return fractions.over(a, b);
}

/** Takes the divisor's sign, as in Raku and Python: -7 % 3 is 2. */
function remainder(a: Real, b: Real): Real {
  const exact = a.exact && b.exact;
  const quotient = divide(a, b);
  if (!exact && orderOf(quotient) > SPARE_DIGITS) {
    throw new UserError(`That is too large for % on inexact numbers: the quotient may be up to 1e${SPARE_DIGITS}.`);
  }
  const { numerator, denominator } = quotient;
  const floor = (numerator < 0n ? numerator - denominator + 1n : numerator) / denominator;
  return real(fractions.minus(a, fractions.times(b, fraction(floor))), exact);
}

function root(a: Real): Real {
  if (a.numerator < 0n) throw new UserError('A negative number has no real square root.');
  const scale = 10n ** BigInt(WORKING_DIGITS);
  const square = a.numerator * a.denominator * scale * scale;
  const side = squareRoot(square);
  return real(fraction(side, a.denominator * scale), a.exact && side * side === square);
}

async function power(base: Real, exponent: Real): Promise<Real> {
  const exact = base.exact && exponent.exact;
  const whole = isWhole(exponent) ? exponent.numerator / exponent.denominator : undefined;
  if (base.numerator < 0n && whole === undefined)
    throw new UserError('A negative number has no real fractional power.');
  const { numerator, denominator } = exponent.numerator < 0n ? divide(fraction(1n), base) : base;

  // 0, 1 and -1 stay small under any exponent: only whether it is zero, odd or even matters.
  if (numerator === 0n || abs(numerator) === denominator) {
    const small = whole === undefined ? 1n : whole === 0n ? 0n : 2n - abs(whole % 2n);
    return real(fraction((numerator / denominator) ** small), exact);
  }
  if (exact && whole !== undefined) {
    const count = abs(whole);
    const digitsOf = (n: bigint): number => (abs(n) === 1n ? 0 : log10(n) * Number(count));
    if (digitsOf(numerator) < MAX_DIGITS && digitsOf(denominator) < EXACT_DENOMINATOR_DIGITS) {
      return real(fraction(numerator ** count, denominator ** count));
    }
  }
  if (exact && exponent.numerator === 1n && exponent.denominator === 2n) return root(base);
  return approximatePower(base, exponent);
}

async function approximatePower(base: Real, exponent: Real): Promise<Real> {
  if (orderOf(exponent) > SPARE_DIGITS)
    throw new UserError(`That exponent is too large: the limit is 1e${SPARE_DIGITS}.`);
  const Decimal = await loadDecimal(WORKING_DIGITS);
  const result = Decimal.pow(scientific(base), scientific(exponent));
  checkOrder(result.isZero() ? -Infinity : result.isFinite() ? result.e : Infinity);
  return fromDecimal(result);
}

export async function constant(name: 'pi' | 'e'): Promise<Real> {
  const Decimal = await loadDecimal(WORKING_DIGITS);
  return fromDecimal(name === 'pi' ? Decimal.acos(-1) : Decimal.exp(1));
}

function scientific(value: Fraction): string {
  const places = WORKING_DIGITS - Math.floor(orderOf(value));
  return `${fractions.scaled(value, places)}e${-places}`;
}

function fromDecimal(value: Decimal): Real {
  return real(parseFraction(value.toExponential(), Infinity), false);
}
