import type { Decimal } from 'decimal.js';

/** decimal.js, loaded on first use and set to work with this many significant digits. */
export async function loadDecimal(precision: number): Promise<Decimal.Constructor> {
  const library = await import('decimal.js');
  return library.Decimal.clone({ precision });
}
