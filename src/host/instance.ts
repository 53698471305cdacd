import { UserError } from '../base/user-error.js';
import type { JobsOf, Place, PluginContext } from '../contract/context.js';
import type { CheckedPlugin } from '../contract/contract.js';
import { Deadline, isThenable } from './deadline.js';
import type { Logger } from '../observe/logger.js';
import { toOutput, type Reply } from '../contract/reply.js';
import type { Origin, Services } from './services.js';
import { Interruption } from '../observe/stats.js';
import { blaming } from './strays.js';
import type { Storage } from '../contract/table.js';
import { createTimers } from './timers.js';
import type { Task } from '../observe/trace.js';
import { perform, type Terms, type Work } from './workers/order.js';

const CALL_SECONDS = 10;
// Short, so that the bot can stop within two seconds.
const TEARDOWN_SECONDS = 1;

/** A validated plugin with its options, ready to run. */
export interface LoadedPlugin {
  /** Its key in the configuration. */
  key: string;
  plugin: CheckedPlugin;
  options: unknown;
  /** The URL from which a worker loads it. A plugin handed over as an object has none. */
  module?: string;
  isBuiltIn: boolean;
}

/** One running plugin. All calls into its code go through here, so that its faults stay its own. */
export class Instance {
  readonly name: string;
  readonly plugin: CheckedPlugin;
  readonly log: Logger;
  readonly storage: Storage;
  readonly context: PluginContext;
  /** How long a command or hook may take, unless it says otherwise. */
  readonly seconds: number;
  readonly #services: Services;
  readonly #endTimers: () => void;
  #stopping: Promise<void> | undefined;
  #isStopped = false;

  constructor(
    readonly loaded: LoadedPlugin,
    services: Services,
  ) {
    const { plugin } = loaded;
    const { timers, end } = createTimers(services.clock, (run) => this.attempt('A timer', run));
    const asker = `plugin ${plugin.name}`;
    const onItsOwn = <T>(name: string, run: (task: Task) => Promise<T>): Promise<T> => {
      const task = services.tracer.start(name, plugin.name);
      return run(task).finally(() => task.end());
    };
    this.name = plugin.name;
    this.plugin = plugin;
    this.log = services.logs.for(plugin.name);
    this.storage = services.storageFor(plugin.name);
    this.seconds = CALL_SECONDS + (plugin.jobBudget?.seconds ?? 0);
    this.#services = services;
    this.#endTimers = end;
    this.context = {
      options: loaded.options,
      store: openStore(plugin, this.storage),
      jobs: this.jobs((work) => onItsOwn('job', (task) => this.isolate(work, { asker, task }))),
      library: services.settings.library,
      log: this.log,
      timers,
      bot: services.info,
      now: services.clock.now,
      say: (reply, to) => onItsOwn('say', (task) => this.say(reply, to, { asker, task }, this.storage.failures)),
      task: (name, step) => onItsOwn(name, async () => step()),
    };
  }

  async start(): Promise<void> {
    try {
      await new Deadline().wait(this.enter(this.plugin.setup, this.context), CALL_SECONDS, this.#services.clock);
    } catch (error) {
      this.#retire();
      throw error;
    }
  }

  stop(): Promise<void> {
    return (this.#stopping ??= this.#tearDown());
  }

  async #tearDown(): Promise<void> {
    this.#endTimers();
    try {
      await new Deadline().wait(this.enter(this.plugin.teardown, this.context), TEARDOWN_SECONDS, this.#services.clock);
    } catch (error) {
      this.log.error('teardown failed', error);
    }
    this.#retire();
  }

  /** Calls one of the plugin's functions. Tracing strays slows every promise, so built-ins go without. */
  enter<A extends unknown[], R>(run: ((...args: A) => R) | undefined, ...args: A): R | undefined {
    return this.loaded.isBuiltIn
      ? run?.apply(this.plugin, args)
      : blaming(this.log, () => run?.apply(this.plugin, args));
  }

  /** Calls a function whose failure only the log hears of. */
  attempt<R>(what: string, run: () => R): R | undefined {
    try {
      const result = this.enter(run);
      if (isThenable(result)) result.then(undefined, (error: unknown) => this.log.error(`${what} failed`, error));
      return result;
    } catch (error) {
      this.log.error(`${what} failed`, error);
      return undefined;
    }
  }

  /** What the user may be told of an error. A fault in the plugin is logged, and becomes a neutral line. */
  explain(what: string, error: unknown): UserError {
    if (error instanceof Interruption && error.outcome !== 'cancelled') this.log.warn(`${what} was stopped`, error);
    if (error instanceof UserError) return error;
    this.log.error(`${what} failed`, error ?? String(error));
    return new Interruption('failed', 'Sorry, something went wrong. It is in my log.');
  }

  /** Resolves once the plugin's writes are on disk, and rejects if any was undone since it had `failures`. */
  async saved(failures: number, task: Task): Promise<void> {
    const { pending } = this.storage;
    if (pending) await task.run('disk sync', () => pending, this.name);
    if (this.storage.failures === failures) return;
    throw new Interruption('failed', 'I could not save that: writing to my disk failed.');
  }

  async say(reply: Reply, place: Place, origin: Origin, failures: number): Promise<boolean> {
    if (typeof place?.network !== 'string') throw new TypeError('say takes a reply, then { network, channel }.');
    if (this.#isStopped) return false;
    const output = toOutput(reply);
    try {
      await this.saved(failures, origin.task);
    } catch {
      return false;
    }
    return this.#services.send(output, place, { ...origin, plugin: this.name });
  }

  jobs(run: (work: Work) => Promise<unknown>): JobsOf<unknown> {
    const names = Object.keys(this.plugin.jobs ?? {});
    return Object.fromEntries(names.map((job) => [job, (...args: unknown[]) => run({ job, args })]));
  }

  async isolate(work: Work, terms: Terms): Promise<unknown> {
    const { module } = this.loaded;
    if (!module) return structuredClone(await this.enter(perform, this.plugin, structuredClone(work)));
    const budget = 'job' in work ? this.plugin.jobBudget : terms.budget;
    return this.#services.workers.run({ module, plugin: this.name, work }, { ...terms, budget });
  }

  #retire(): void {
    this.#endTimers();
    this.#isStopped = true;
  }
}

function openStore({ store }: CheckedPlugin, storage: Storage): unknown {
  if (!store) return storage.table('default');
  return Object.fromEntries(Object.entries(store).map(([name, spec]) => [name, storage.table(name, spec)]));
}
