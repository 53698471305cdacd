import { UserError } from '../../base/user-error.js';
import type { Clock } from '../../base/clock.js';
import { Interruption, outcomeOf, type Stats } from '../../observe/stats.js';
import { DEFAULT_BUDGET, type Order, type Terms } from './order.js';
import type { Worker } from './worker.js';

const MAX_WORKERS = 4;
const MAX_WAITING = 100;
const MAX_WAITING_EACH = 12;
const IDLE_MS = 30_000;

interface Waiter {
  asker: string;
  admit: () => void;
  refuse: (error: unknown) => void;
}

/** Shares a few workers among askers. They start on first use, and end when idle. */
export class WorkerPool {
  readonly #stats: Stats;
  readonly #clock: Clock;
  /** The askers who are being served, each by one worker. */
  readonly #serving = new Map<string, Worker | undefined>();
  /** Each with the function that cancels its retirement. */
  readonly #idle = new Map<Worker, () => void>();
  #waiting: Waiter[] = [];
  #isClosed = false;

  constructor(stats: Stats, clock: Clock) {
    this.#clock = clock;
    this.#stats = stats;
  }

  get load(): { busy: number; idle: number; waiting: number } {
    return { busy: this.#serving.size, idle: this.#idle.size, waiting: this.#waiting.length };
  }

  async run(order: Order, { asker, budget, signal, task }: Terms): Promise<unknown> {
    const { seconds, megabytes } = { ...DEFAULT_BUDGET, ...budget };
    const { Worker } = await import('./worker.js');
    await task.run('wait for a worker', () => this.#turnOf(asker, signal));
    const worker = this.#takeIdle(megabytes) ?? new Worker(megabytes);
    this.#serving.set(asker, worker);
    try {
      return await task.run('run in a worker', () => worker.run(order, seconds, task, signal));
    } catch (error) {
      if (!worker.isAlive) {
        this.#stats.countKill(outcomeOf(error));
        task.event('worker killed', { reason: outcomeOf(error) });
      }
      throw this.#isClosed ? shuttingDown() : error;
    } finally {
      this.#serving.delete(asker);
      if (worker.isAlive) this.#rest(worker);
      this.#admitNext();
    }
  }

  /** Ends the idle workers, so that none keeps code or files from before a reload. */
  refresh(): void {
    for (const worker of this.#idle.keys()) this.#retire(worker);
  }

  close(): void {
    this.#isClosed = true;
    for (const waiter of this.#waiting.splice(0)) waiter.refuse(shuttingDown());
    for (const worker of this.#serving.values()) worker?.kill();
    this.refresh();
  }

  #turnOf(asker: string, signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (this.#isClosed) throw shuttingDown();
    if (this.#waiting.filter((waiter) => waiter.asker === asker).length >= MAX_WAITING_EACH) {
      throw new UserError(`You have ${MAX_WAITING_EACH} commands waiting already, which is the limit.`);
    }
    if (this.#waiting.length >= MAX_WAITING) throw new UserError('I am too busy just now. Try again in a moment.');
    return new Promise((admit, refuse) => {
      const waiter: Waiter = { asker, admit, refuse };
      signal?.addEventListener('abort', () => {
        this.#waiting = this.#waiting.filter((other) => other !== waiter);
        waiter.refuse(signal.reason);
      });
      this.#waiting.push(waiter);
      this.#admitNext();
    });
  }

  #admitNext(): void {
    const next = this.#waiting.find(({ asker }) => !this.#serving.has(asker));
    if (!next || this.#serving.size >= MAX_WORKERS) return;
    // The asker's other commands go to the back, behind those who have not had a turn.
    const others = this.#waiting.filter(({ asker }) => asker !== next.asker);
    this.#waiting = [...others, ...this.#waiting.filter((waiter) => waiter.asker === next.asker && waiter !== next)];
    this.#serving.set(next.asker, undefined);
    next.admit();
  }

  #takeIdle(megabytes: number): Worker | undefined {
    const idle = [...this.#idle.keys()];
    // The latest is the warmest, and leaves the others to run out their time.
    const worker = idle.findLast((one) => one.isAlive && one.megabytes === megabytes);
    if (worker) this.#wake(worker);
    else if (idle[0] && idle.length + this.#serving.size > MAX_WORKERS) this.#retire(idle[0]);
    return worker;
  }

  #rest(worker: Worker): void {
    const cancel = this.#clock.after(IDLE_MS, () => this.#retire(worker));
    this.#idle.set(worker, cancel);
  }

  #wake(worker: Worker): void {
    this.#idle.get(worker)?.();
    this.#idle.delete(worker);
  }

  #retire(worker: Worker): void {
    this.#wake(worker);
    worker.kill();
  }
}

function shuttingDown(): Interruption {
  return new Interruption('cancelled', 'I am shutting down.');
}
