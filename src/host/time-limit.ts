import { Script } from 'node:vm';

/** What a call that was cut off gives. */
export const OVERRAN = Symbol('overran');

// A script can reach only what is global, and a context of its own would cost a megabyte.
const ENTRY = 'eggnog.timedCall';
let script: Script | undefined;

/**
 * Calls a function on this thread, and cuts it off when its time is up, with no `finally` block run.
 * That stops loops and patterns, but neither one huge allocation nor what comes after an `await`.
 */
export function withinTime<T>(milliseconds: number, run: () => T): T | typeof OVERRAN {
  let outcome: { value: T } | { error: unknown } | undefined;
  // What `run` throws is kept from the script, so that it cannot be taken for the time-out.
  Reflect.set(globalThis, Symbol.for(ENTRY), () => {
    try {
      outcome = { value: run() };
    } catch (error) {
      outcome = { error };
    }
  });
  script ??= new Script(`globalThis[Symbol.for('${ENTRY}')]()`, { filename: 'eggnog:time-limit' });
  try {
    script.runInThisContext({ timeout: Math.min(Math.ceil(milliseconds), 2 ** 31 - 1) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  } finally {
    Reflect.set(globalThis, Symbol.for(ENTRY), undefined);
  }
  if (!outcome) return OVERRAN;
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}
