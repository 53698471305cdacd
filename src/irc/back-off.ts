const FIRST_MS = 1000;
const LONGEST_MS = 5 * 60_000;

/** Doubles with each failure in a row. The jitter keeps bots that fell together from returning together. */
export function retryDelay(failures: number, random = Math.random()): number {
  return Math.min(FIRST_MS * 2 ** failures, LONGEST_MS) * (0.5 + random / 2);
}
