export function abs(n: bigint): bigint {
  return n < 0n ? -n : n;
}

/** The order of integers, for `sort`. */
export function ascending(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** A sorted copy. Values that fit 64 bits sort twice as fast, with no call for each comparison. */
export function inOrder(values: readonly bigint[]): bigint[] {
  if (values.some((value) => value !== BigInt.asIntN(64, value))) return values.toSorted(ascending);
  const sorted = new BigInt64Array(values).sort();
  return values.map((_, at) => sorted[at] ?? 0n);
}

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return abs(a);
}

/** The base-10 logarithm of |n|, at any size, in linear time. */
export function log10(n: bigint): number {
  const approximate = Math.abs(Number(n));
  if (Number.isFinite(approximate)) return Math.log10(approximate);
  const hex = abs(n).toString(16);
  return Math.log10(parseInt(hex.slice(0, 13), 16)) + (hex.length - 13) * Math.log10(16);
}

/** Adds in halves, so that one huge value takes part in a few additions rather than in all. */
export function sumOf(values: readonly bigint[], from = 0, to = values.length): bigint {
  if (to - from <= 1) return values[from] ?? 0n;
  const middle = (from + to) >>> 1;
  return sumOf(values, from, middle) + sumOf(values, middle, to);
}

export function factorial(n: number): bigint {
  return n < 2 ? 1n : productOf(2, n);
}

/** Multiplies in halves: factors of like size let the engine use its fast algorithms. */
function productOf(first: number, last: number): bigint {
  if (first === last) return BigInt(first);
  const middle = (first + last) >>> 1;
  return productOf(first, middle) * productOf(middle + 1, last);
}

/** The square root, rounded down: one Newton step from the root of the upper half of the bits. */
export function squareRoot(n: bigint): bigint {
  if (n < 2n ** 52n) return BigInt(Math.floor(Math.sqrt(Number(n))));
  const shift = BigInt(n.toString(16).length - 2);
  const guess = (squareRoot(n >> (2n * shift)) + 1n) << shift;
  const root = (guess + n / guess) >> 1n;
  return root * root > n ? root - 1n : root;
}
