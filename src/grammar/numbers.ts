import { quote, withCommas } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

/** An exact rational number. The denominator is positive; the two need not be in lowest terms. */
export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** Room for 20,000!, and short enough to read and print in a few milliseconds. */
export const MAX_DIGITS = 100_000;

const INTEGER = /^[-+−]?\d+$/;
const DECIMAL = /^([-+−]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i;

export function isInteger(text: string): boolean {
  return INTEGER.test(text);
}

export function parseInteger(text: string): bigint {
  if (!isInteger(text)) throw new UserError(`${quote(text)} is not an integer.`);
  if (text.length > MAX_DIGITS && text.replace(/^\D/, '').length > MAX_DIGITS) throw tooLong(text, MAX_DIGITS);
  return BigInt(text.startsWith('−') ? `-${text.slice(1)}` : text);
}

/** `1,000`, `1_000`, `1e3` or `10^3` in plain digits. */
export function plainInteger(text: string): string | undefined {
  if (/^-?[1-9]\d{0,2}([,_]\d{3})+$/.test(text)) return text.replace(/[,_]/g, '');
  const [, base, operator, exponent = ''] = /^(\d{1,9})(e|\^|\*\*)(\d{1,2})$/i.exec(text) ?? [];
  if (base === undefined) return undefined;
  const times = BigInt(exponent);
  return String(operator?.toLowerCase() === 'e' ? BigInt(base) * 10n ** times : BigInt(base) ** times);
}

/** One number alone, without the commas of `1,200.5`, and with a point for that of `22,5` or `0,125`. */
export function plainDecimal(text: string): string {
  const number = text.replace(/^([-+−]) /, '$1');
  if (/^[-+−]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(number)) return number.replaceAll(',', '');
  return /^[-+−]?\d+,\d+$/.test(number) ? number.replace(',', '.') : number;
}

/** `-1.5` or `2e3` as the nearest floating-point number. */
export function parseNumber(text: string): number {
  if (!DECIMAL.test(text)) throw notANumber(text);
  const value = Number(text.replace('−', '-'));
  if (!Number.isFinite(value)) throw new UserError(`${quote(text)} is too large: the limit is about 1e308.`);
  return value;
}

/** `-1.5` or `2e3` exactly, over a power of ten. Written out in full it may have `maxDigits` digits. */
export function parseFraction(text: string, maxDigits: number): Fraction {
  const match = DECIMAL.exec(text);
  if (!match) throw notANumber(text);
  const [, sign, whole = '', decimals = '', exponent = '0'] = match;
  const shift = Number(exponent) - decimals.length;
  const written = whole.length + decimals.length;
  if (Math.max(written, written + shift, -shift) > maxDigits) throw tooLong(text, maxDigits);
  const digits = BigInt(`${sign === '-' || sign === '−' ? '-' : ''}${whole}${decimals}`);
  const scale = digits === 0n ? 1n : 10n ** BigInt(Math.abs(shift));
  return shift < 0 ? { numerator: digits, denominator: scale } : { numerator: digits * scale, denominator: 1n };
}

function notANumber(text: string): UserError {
  return new UserError(`${quote(text)} is not a number.`);
}

function tooLong(text: string, maxDigits: number): UserError {
  return new UserError(`${quote(text)} is too large: a number may have up to ${withCommas(maxDigits)} digits.`);
}
