import type { Order } from './order.js';

/** Just long enough for the next command of a pipe. */
const BRIEFLY_MS = 500;
const IN_DEMAND = { times: 3, withinMs: 5 * 60_000, keptMs: 30_000 };

/** Decides how long an idle worker is kept. It is as large as the bot, and most commands come seldom. */
export class Demand {
  /** When each command or job was last done. */
  readonly #latest = new Map<string, number[]>();
  #keptUntil = 0;

  /** Notes that an order was filled, and tells for how many milliseconds its worker should wait for another. */
  afterFilling({ plugin, work }: Order, now: number): number {
    const name = `${plugin} ${'job' in work ? work.job : work.command}`;
    const times = [...(this.#latest.get(name) ?? []), now].filter((time) => now - time < IN_DEMAND.withinMs);
    this.#latest.set(name, times.slice(-IN_DEMAND.times));
    if (times.length >= IN_DEMAND.times) this.#keptUntil = now + IN_DEMAND.keptMs;
    return Math.min(IN_DEMAND.keptMs, Math.max(BRIEFLY_MS, this.#keptUntil - now));
  }
}
