import { AsyncLocalStorage } from 'node:async_hooks';

/** Names and counts only. Nothing that a user typed belongs here. */
export type TraceData = Record<string, string | number | boolean>;

const MAX_RUNNING = 10_000;

/** A task or a point event. An event has no `end`. Times are milliseconds since 1970. */
export interface TraceRecord {
  id: number;
  parent?: number;
  name: string;
  plugin?: string;
  start: number;
  end?: number;
  /** Set on a task that has not ended. Its `end` is the time at which it was looked at. */
  unfinished?: true;
  /** Set on a request for a page, and on all that is inside it. */
  web?: true;
  data?: TraceData;
}

export interface Task {
  /** Starts a task inside this one. It belongs to the same plugin unless another is named. */
  child(name: string, plugin?: string): Task;
  event(name: string, data?: TraceData): void;
  end(data?: TraceData): void;
  /** Runs a step as a task. Steps that it starts in turn are nested inside it. */
  run<T>(name: string, step: () => T | Promise<T>, plugin?: string): Promise<T>;
}

/** What all tracing comes to while nobody listens. */
const UNTRACED: Task = {
  child: () => UNTRACED,
  event() {},
  end() {},
  run: async (_name, step) => step(),
};

const preciseNow = (): number => Math.round((performance.timeOrigin + performance.now()) * 1000) / 1000;

export class Tracer {
  readonly #listeners = new Set<(record: TraceRecord) => void>();
  readonly #steps = new AsyncLocalStorage<{ under: Task; step: Task }>();
  readonly #running = new Map<number, TraceRecord>();
  #lastId = 0;

  /** Returns the function that stops listening. */
  listen(listener: (record: TraceRecord) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  start(name: string, plugin?: string, marks?: Pick<TraceRecord, 'web'>): Task {
    return this.#listeners.size === 0 ? UNTRACED : this.#task({ name, plugin, ...marks });
  }

  /** The tasks that have not ended yet. */
  unfinished(): TraceRecord[] {
    const end = preciseNow();
    return Array.from(this.#running.values(), (record) => ({ ...record, end, unfinished: true }));
  }

  event(name: string, data?: TraceData): void {
    this.#emit({ id: ++this.#lastId, name, start: preciseNow(), data });
  }

  #emit(record: TraceRecord): void {
    for (const listener of this.#listeners) listener(record);
  }

  #task(about: Pick<TraceRecord, 'name' | 'plugin' | 'parent' | 'web'>): Task {
    const id = ++this.#lastId;
    const start = preciseNow();
    if (this.#running.size < MAX_RUNNING) this.#running.set(id, { id, ...about, start });
    const task: Task = {
      child: (name, plugin = about.plugin) => this.#task({ ...about, name, plugin, parent: id }),
      event: (name, data) => this.#emit({ ...about, id: ++this.#lastId, parent: id, name, start: preciseNow(), data }),
      end: (data) => {
        this.#running.delete(id);
        this.#emit({ id, ...about, start, end: preciseNow(), data });
      },
      run: async (name, run, plugin) => {
        const current = this.#steps.getStore();
        const step = (current?.under === task ? current.step : task).child(name, plugin);
        try {
          return await this.#steps.run({ under: task, step }, run);
        } finally {
          step.end();
        }
      },
    };
    return task;
  }
}
