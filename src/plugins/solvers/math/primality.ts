/** Miller–Rabin with these witnesses makes no mistake below 3 × 10^23. */
const WITNESSES = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n, 29n, 31n, 37n];
/** A composite number below 41² has one of the witnesses as a factor. */
const DECIDED_BY_DIVISION = 41n * 41n;

export function isPrime(n: bigint): boolean {
  if (n < 2n) return false;
  const factor = WITNESSES.find((prime) => n % prime === 0n);
  if (factor !== undefined) return factor === n;
  return n < DECIDED_BY_DIVISION || WITNESSES.every((witness) => isProbablePrime(n, witness));
}

function isProbablePrime(n: bigint, witness: bigint): boolean {
  let exponent = n - 1n;
  while (exponent % 2n === 0n) exponent /= 2n;
  let x = powerMod(witness, exponent, n);
  if (x === 1n) return true;
  for (; exponent < n - 1n; exponent *= 2n) {
    if (x === n - 1n) return true;
    x = (x * x) % n;
  }
  return false;
}

function powerMod(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === '1') result = (result * base) % modulus;
  }
  return result;
}

/** Sieves the numbers from `first` to `last`, and gives the test for a prime among them. */
export function sieve(first: number, last: number): (n: number) => boolean {
  // Only odd numbers have a place: n is at (n - start) / 2.
  const start = first | 1;
  const composite = new Uint8Array(((last - start) >> 1) + 1);
  const isBasePrime = last < 9 ? () => false : sieve(0, Math.floor(Math.sqrt(last)));
  for (let prime = 3; prime * prime <= last; prime += 2) {
    if (!isBasePrime(prime)) continue;
    const multiple = prime * Math.max(prime, Math.ceil(start / prime) | 1);
    for (let place = (multiple - start) >> 1; place < composite.length; place += prime) composite[place] = 1;
  }
  return (n) => (n % 2 === 0 ? n === 2 : n > 1 && composite[(n - start) >> 1] === 0);
}
