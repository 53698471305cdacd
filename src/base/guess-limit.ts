import { BoundedMap } from './bounded-map.js';

const MAX_KEYS = 10_000;

/** Allows each key so many wrong guesses in a span of time. Its memory is bounded. */
export class GuessLimit {
  readonly #windows = new BoundedMap<string, { endsAt: number; misses: number }>(MAX_KEYS);

  constructor(
    private readonly limit: { guesses: number; seconds: number },
    private readonly now: () => number,
  ) {}

  /** 0 while this key may guess. Ask before checking a guess, or the refusal gives away whether it was right. */
  secondsToWait(key: string): number {
    const window = this.#windows.get(key);
    if (!window || window.misses < this.limit.guesses) return 0;
    return Math.max(0, Math.ceil((window.endsAt - this.now()) / 1000));
  }

  countMiss(key: string): void {
    const window = this.#windows.get(key);
    if (window && window.endsAt > this.now()) window.misses++;
    else this.#windows.set(key, { endsAt: this.now() + this.limit.seconds * 1000, misses: 1 });
  }
}
