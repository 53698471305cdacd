import type { Bot } from '../bot.js';
import type { Table } from '../contract/table.js';
import type { Policy } from './addresses.js';
import type { LearntKey } from './keys.js';

/** What a network's connection has learnt, and keeps across restarts. */
export function memoryOf(bot: Bot, network: string): { keys: Table<LearntKey>; policies: Table<Policy> } {
  // No plugin can have this name.
  const storage = bot.services.state.storageFor('(irc)');
  return {
    keys: storage.table<LearntKey>('keys').within(network),
    policies: storage.table<Policy>('sts').within(network),
  };
}
