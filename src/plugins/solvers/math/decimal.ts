import { createRequire } from 'node:module';
import type { Decimal } from 'decimal.js';
import { needsWorker } from '../../../api.js';

/** decimal.js, set to work with this many significant digits. It loads on first use, and only in a worker. */
export function loadDecimal(precision: number): Decimal.Constructor {
  needsWorker();
  const library = createRequire(import.meta.url)('decimal.js') as typeof import('decimal.js');
  return library.Decimal.clone({ precision });
}
