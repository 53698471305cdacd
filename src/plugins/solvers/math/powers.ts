// Powers, roots, logarithms and angles: exact where they can be, and otherwise by decimal.js.
import type { Decimal } from 'decimal.js';
import { type Fraction, MAX_DIGITS } from '../../../grammar/numbers.js';
import { UserError } from '../../../base/user-error.js';
import { loadDecimal } from './decimal.js';
import { fraction, isWhole, magnitude, minus, negate, orderOf, over, scaled } from './fractions.js';
import { abs, log10, squareRoot } from './integers.js';
import { checkOrder, EXACT_DENOMINATOR_DIGITS, inexact, isNoise, real, settled, whole } from './reals.js';
import { type Real, SPARE_DIGITS, WORKING_DIGITS } from './reals.js';

export function divide(a: Fraction, b: Fraction): Fraction {
  if (b.numerator === 0n) throw new UserError('That divides by zero.');
  return over(a, b);
}

export function sqrt(a: Real): Real {
  if (a.numerator < 0n) throw new UserError('A negative number has no real square root.');
  const scale = 10n ** BigInt(WORKING_DIGITS);
  const square = a.numerator * a.denominator * scale * scale;
  const side = squareRoot(square);
  return real(fraction(side, a.denominator * scale), a.exact && side * side === square);
}

export function cbrt(a: Real): Real {
  const root = pow(real(magnitude(a), a.exact), real(fraction(1n, 3n)));
  return a.numerator < 0n ? real(negate(root), root.exact) : root;
}

export function pow(base: Real, exponent: Real): Real {
  const exact = base.exact && exponent.exact;
  const times = isWhole(exponent) ? exponent.numerator / exponent.denominator : undefined;
  if (base.numerator < 0n && times === undefined)
    throw new UserError('A negative number has no real fractional power.');
  const { numerator, denominator } = exponent.numerator < 0n ? divide(fraction(1n), base) : base;

  // 0, 1 and -1 stay small under any exponent: only whether it is zero, odd or even matters.
  if (numerator === 0n || abs(numerator) === denominator) {
    const small = times === undefined ? 1n : times === 0n ? 0n : 2n - abs(times % 2n);
    return whole((numerator / denominator) ** small, exact);
  }
  if (times !== undefined) {
    const count = abs(times);
    const digitsOf = (n: bigint): number => (abs(n) === 1n ? 0 : log10(n) * Number(count));
    if (digitsOf(numerator) < MAX_DIGITS && digitsOf(denominator) < 10 * EXACT_DENOMINATOR_DIGITS) {
      return real(fraction(numerator ** count, denominator ** count), exact);
    }
  }
  if (exact && exponent.numerator === 1n && exponent.denominator === 2n) return sqrt(base);
  if (orderOf(exponent) > SPARE_DIGITS)
    throw new UserError(`That exponent is too large: the limit is 1e${SPARE_DIGITS}.`);
  const result = toDecimal(base).pow(toDecimal(exponent));
  checkOrder(result.isZero() ? -Infinity : result.isFinite() ? result.e : Infinity);
  return fromDecimal(result);
}

export function ln(a: Real): Real {
  if (a.numerator <= 0n) throw new UserError('A logarithm needs a number above zero.');
  return fromDecimal(toDecimal(settled(a)).ln());
}

export function log(a: Real, base: Real): Real {
  const divisor = ln(base);
  if (divisor.numerator === 0n) throw new UserError('A logarithm cannot have the base 1.');
  return real(over(ln(a), divisor), false);
}

export function sine(name: 'sin' | 'cos', angle: Real): Real {
  if (orderOf(angle) > SPARE_DIGITS) throw new UserError(`That angle is too large: the limit is 1e${SPARE_DIGITS}.`);
  // The library's series is slow for a tiny angle, whose first term is already right in every digit.
  if (orderOf(angle) < -SPARE_DIGITS) return name === 'sin' ? real(angle, false) : whole(1n, false);
  const result = fromDecimal(toDecimal(angle)[name]());
  return isNoise(result, angle) ? whole(0n, false) : result;
}

export function tan(angle: Real): Real {
  const cosine = sine('cos', angle);
  if (cosine.numerator === 0n) throw new UserError('The tangent of a right angle is undefined.');
  return real(over(sine('sin', angle), cosine), false);
}

export function arc(name: 'asin' | 'acos' | 'atan', a: Real): Real {
  const near = settled(a);
  if (name !== 'atan' && minus(magnitude(near), fraction(1n)).numerator > 0n) {
    throw new UserError(`${name} needs a number from -1 to 1.`);
  }
  return fromDecimal(toDecimal(near)[name]());
}

function toDecimal(value: Fraction): Decimal {
  const places = value.numerator === 0n ? 0 : WORKING_DIGITS - Math.floor(orderOf(value));
  return new (loadDecimal(WORKING_DIGITS))(`${scaled(value, places)}e${-places}`);
}

function fromDecimal(value: Decimal): Real {
  return real(inexact(value.toExponential()), false);
}
