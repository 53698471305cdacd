import type { Clock } from '../base/clock.js';
import type { BotInfo, Place } from '../contract/context.js';
import type { Library } from '../base/library.js';
import type { Logs } from '../observe/logger.js';
import type { Output } from '../contract/reply.js';
import type { Stats } from '../observe/stats.js';
import type { Storage } from '../contract/table.js';
import type { Task, Tracer } from '../observe/trace.js';
import type { WorkerPool } from './workers/pool.js';

/** The part of the configuration that the core reads. A reload may replace it. */
export interface CoreSettings {
  prefix: string;
  rateLimit: { commands: number; seconds: number } | false;
  /** Identity patterns. */
  ownersOn(network: string): readonly string[];
  library: Library;
}

/** Where an outgoing reply comes from. */
export interface Origin {
  /** Who it is sent for: a user, or a plugin on its own. */
  asker: string;
  task: Task;
  /** Set when a plugin speaks besides its reply. */
  plugin?: string;
  /** The only user who may read on with `more`. */
  userId?: string;
  isRefusal?: boolean;
}

/** What the bot lends to every part of the core. */
export interface Services {
  readonly settings: CoreSettings;
  readonly clock: Clock;
  readonly logs: Logs;
  readonly stats: Stats;
  readonly tracer: Tracer;
  readonly workers: WorkerPool;
  readonly info: BotInfo;
  storageFor(plugin: string): Storage;
  send(output: Output, place: Place, origin: Origin): Promise<boolean>;
  reload(): Promise<string[]>;
}
