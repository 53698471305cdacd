import type { Clock } from '../base/clock.js';
import { plural } from '../base/phrases.js';
import { Interruption } from '../observe/stats.js';

export function outOfTime(seconds: number): Interruption {
  return new Interruption('timeout', `That took too long: the time limit is ${plural(seconds, 'second')}.`);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Ends the wait for one call when its time is up, or when whatever it is part of is cancelled. */
export class Deadline {
  readonly #outer: AbortSignal | undefined;
  // Made on demand, since most calls return at once.
  #controller: AbortController | undefined;
  #pauses = 0;
  #restartTimer: (() => void) | undefined;

  constructor(outer?: AbortSignal) {
    this.#outer = outer;
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  /** Stops the clock until this settles, then gives the call its whole time again. */
  pauseFor(waiting: Promise<unknown>): void {
    const change = (by: number): void => {
      this.#pauses += by;
      this.#restartTimer?.();
    };
    change(1);
    const resume = (): void => change(-1);
    waiting.then(resume, resume);
  }

  wait(result: unknown, seconds: number, clock: Clock): Promise<unknown> {
    if (!isThenable(result)) return Promise.resolve(result);
    return new Promise((resolve, reject) => {
      let cancelTimer = (): void => {};
      const settle = (): void => {
        cancelTimer();
        this.#restartTimer = undefined;
        this.#outer?.removeEventListener('abort', cancel);
      };
      const abort = (reason: Error): void => {
        settle();
        reject(reason);
        (this.#controller ??= new AbortController()).abort(reason);
      };
      const cancel = (): void => abort(this.#outer?.reason as Error);
      this.#restartTimer = () => {
        cancelTimer();
        if (this.#pauses === 0) cancelTimer = clock.after(seconds * 1000, () => abort(outOfTime(seconds)));
      };
      this.#restartTimer();
      this.#outer?.addEventListener('abort', cancel);
      if (this.#outer?.aborted) cancel();
      void Promise.resolve(result).then(resolve, reject).finally(settle);
    });
  }
}
