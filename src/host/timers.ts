import type { Clock } from '../base/clock.js';
import type { Timers } from '../contract/context.js';

const SHORTEST_INTERVAL_MS = 10;

/** A plugin's timers. Each callback goes through `guard`, and `end` cancels them all for good. */
export function createTimers(clock: Clock, guard: (run: () => unknown) => void): { timers: Timers; end: () => void } {
  const active = new Set<() => void>();
  let hasEnded = false;

  function schedule(milliseconds: number, run: () => unknown, repeats: boolean): () => void {
    if (!Number.isFinite(milliseconds)) throw new TypeError('A timer takes a number of milliseconds, then a function.');
    let cancelWait = (): void => {};
    const cancel = (): void => {
      active.delete(cancel);
      cancelWait();
    };
    const wait = (): void => {
      cancelWait = clock.after(Math.max(milliseconds, repeats ? SHORTEST_INTERVAL_MS : 0), () => {
        if (repeats) wait();
        else cancel();
        guard(run);
      });
    };
    if (!hasEnded) {
      active.add(cancel);
      wait();
    }
    return cancel;
  }

  return {
    timers: {
      after: (milliseconds, run) => schedule(milliseconds, run, false),
      every: (milliseconds, run) => schedule(milliseconds, run, true),
    },
    end() {
      hasEnded = true;
      for (const cancel of active) cancel();
    },
  };
}
