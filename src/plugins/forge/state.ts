import { table, type PluginContext, type StoreOf, type Table } from '../../api.js';
import type { Options } from './options.js';
import type { jobs } from './report.js';

export const store = {
  /** The ids of those that were announced. */
  deliveries: table<true>(),
  /** The latest news of each branch and tag, and the event that brought it. */
  changes: table<{ verb: string; event: string; at: number }>(),
  /** Those that Gitea and Forgejo told of lately. */
  commits: table<true>(),
  lines: table<string>(),
};

export type ForgeContext = PluginContext<Options, StoreOf<typeof store>, typeof jobs>;

/** Sets a row, and forgets the oldest once there are too many. */
export function keep<T>(rows: Table<T>, key: string, value: T, max: number): void {
  rows.set(key, value);
  for (const oldest of rows.keys()) {
    if (rows.size <= max) break;
    rows.delete(oldest);
  }
}
