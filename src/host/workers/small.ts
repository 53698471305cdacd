import { types } from 'node:util';
import { UserError } from '../../base/user-error.js';
import type { CheckedPlugin } from '../../contract/contract.js';
import { unlessItNeedsWorker } from '../../contract/needs-worker.js';
import { toOutput } from '../../contract/reply.js';
import { isThenable } from '../deadline.js';
import { OVERRAN, withinTime } from '../time-limit.js';
import { begin, functionOf, type Work } from './order.js';

const TRY_MS = 10;
/** All tries together get this much of the main thread's time, and this many milliseconds in one go. */
const ALLOWANCE = { share: 0.2, burstMs: 30 };

/** Tries small work on the main thread, which saves it the start of a process. */
export class SmallTries {
  #creditMs = ALLOWANCE.burstMs;
  #countedAt = performance.now();
  /** Functions that turned out to wait for something, which no time limit covers. */
  readonly #waiters = new WeakSet<object>();

  /** The result, or nothing if the work must go to a worker after all. It throws only the work's own refusal. */
  attempt(plugin: CheckedPlugin, work: Work, small: number): { value: unknown } | undefined {
    const run = functionOf(plugin, work);
    if (!run || types.isAsyncFunction(run) || this.#waiters.has(run)) return undefined;
    if (!isWithin(small, inputOf(work)) || !this.#hasCredit()) return undefined;
    const began = performance.now();
    try {
      const result = unlessItNeedsWorker(() => withinTime(TRY_MS, () => this.#perform(plugin, work, run)));
      return result === OVERRAN ? undefined : result;
    } catch (error) {
      if (error instanceof UserError) throw error;
      // A worker has a deeper stack, and reports a true fault just as well.
      return undefined;
    } finally {
      this.#creditMs -= performance.now() - began;
    }
  }

  /** On copies, so that the work can tell no difference from a worker. */
  #perform(plugin: CheckedPlugin, work: Work, run: object): { value: unknown } | undefined {
    const result = begin(plugin, structuredClone(work));
    if (!isThenable(result)) return { value: 'job' in work ? structuredClone(result) : toOutput(result) };
    result.then(undefined, () => {});
    this.#waiters.add(run);
    return undefined;
  }

  #hasCredit(): boolean {
    const now = performance.now();
    this.#creditMs = Math.min(ALLOWANCE.burstMs, this.#creditMs + (now - this.#countedAt) * ALLOWANCE.share);
    this.#countedAt = now;
    return this.#creditMs > 0;
  }
}

function* inputOf(work: Work): Generator<unknown, void> {
  if ('job' in work) return yield* work.args;
  if (work.call.rest) yield work.call.rest;
  yield* work.call.piped ?? [];
}

/** Whether the values hold at most so many characters. */
function isWithin(characters: number, values: Iterable<unknown>): boolean {
  let left = characters;
  // A list rather than recursion, since the values may be deep or hold a cycle.
  const containers: Iterable<unknown>[] = [values];
  for (const container of containers) {
    for (const value of container) {
      left -= lengthOf(value);
      if (left < 0) return false;
      if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) continue;
      containers.push(Symbol.iterator in value ? (value as Iterable<unknown>) : Object.values(value));
    }
  }
  return true;
}

/** Without what it contains. Nothing is free, or a long list of empty things would pass for small. */
function lengthOf(value: unknown): number {
  if (typeof value === 'string') return value.length || 1;
  if (typeof value === 'bigint') return value.toString(16).length;
  if (ArrayBuffer.isView(value)) return value.buffer.byteLength || 1;
  return types.isAnyArrayBuffer(value) ? value.byteLength || 1 : 1;
}
