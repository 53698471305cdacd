import { UserError } from '../base/user-error.js';
import type { Admin } from '../contract/context.js';
import type { Network } from './network.js';
import type { Storage, Table } from '../contract/table.js';

const MAX_IGNORED = 1000;

/** A channel joined or left by command. */
interface ChannelChoice {
  name: string;
  key?: string;
  isJoined: boolean;
}

/** What owners and operators have changed by command. It is stored, and goes before the configuration. */
export class Overrides {
  readonly #storage: Storage;
  readonly #channels: Table<ChannelChoice>;
  readonly #ignored: Table<readonly string[]>;
  readonly #disabled: Table<readonly string[]>;
  // Both are asked about every line.
  readonly #cache = new Map<string, readonly string[]>();

  constructor(store: { storageFor(plugin: string): Storage }) {
    // No plugin can have this name.
    const storage = store.storageFor('(core)');
    this.#storage = storage;
    this.#channels = storage.table('channels');
    this.#ignored = storage.table('ignored');
    this.#disabled = storage.table('disabled');
  }

  channels(network: string): ChannelChoice[] {
    return Array.from(this.#channels.within(network).entries(), ([, choice]) => choice);
  }

  /** As the network last announced it, so that the console and imports fold names as it does. */
  casemapping(network: string): string {
    return this.#storage.table<string>('casemappings').get(network) ?? 'rfc1459';
  }

  noteCasemapping(network: string, casemapping: string): void {
    if (casemapping !== this.casemapping(network)) this.#storage.table('casemappings').set(network, casemapping);
  }

  ignored(network: Network): readonly string[] {
    return this.#cached(this.#ignored, network.name);
  }

  disabled(network: Network, channel: string | undefined): readonly string[] {
    return channel && this.#disabled.size > 0 ? this.#cached(this.#disabled, channelKey(network, channel)) : [];
  }

  adminFor(network: Network, reload: Admin['reload']): Admin {
    const choose = (choice: ChannelChoice): Promise<void> =>
      this.#save(() => this.#channels.within(network.name).set(network.fold(choice.name), choice));
    return {
      reload,
      async join(name, key) {
        await network.join(name, key);
        await choose({ name, key, isJoined: true });
      },
      async part(name) {
        network.part(name);
        await choose({ name, isJoined: false });
      },
      ignored: () => this.ignored(network),
      setIgnored: async (patterns) => {
        if (patterns.length > MAX_IGNORED) throw new UserError('The ignore list is full: its limit is 1,000.');
        await this.#saveList(this.#ignored, network.name, patterns);
      },
      disabled: (channel) => this.disabled(network, channel),
      setDisabled: (channel, plugins) => this.#saveList(this.#disabled, channelKey(network, channel), plugins),
    };
  }

  #cached(table: Table<readonly string[]>, key: string): readonly string[] {
    if (!table.has(key)) return [];
    const list = this.#cache.get(key) ?? table.get(key) ?? [];
    this.#cache.set(key, list);
    return list;
  }

  #saveList(table: Table<readonly string[]>, key: string, list: readonly string[]): Promise<void> {
    return this.#save(() => (list.length > 0 ? table.set(key, list) : table.delete(key)));
  }

  async #save(change: () => unknown): Promise<void> {
    const { failures } = this.#storage;
    change();
    this.#cache.clear();
    await this.#storage.pending;
    if (this.#storage.failures === failures) return;
    this.#cache.clear();
    throw new UserError('I could not save that: writing to my disk failed.');
  }
}

function channelKey(network: Network, channel: string): string {
  return `${network.name} ${network.fold(channel)}`;
}
