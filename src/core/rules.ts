import { BoundedMap } from '../base/bounded-map.js';
import { asSwitch, isRecord } from '../contract/options.js';
import { over, readOwnOptions } from '../host/channel-options.js';
import type { LoadedPlugin } from '../host/loaded.js';
import type { Logger } from '../observe/logger.js';
import type { Overrides, OwnValues } from './overrides.js';

const MAX_PLACES = 10_000;

interface ConfiguredChannel {
  name: string;
  prefix?: string;
  plugins: Readonly<Record<string, unknown>>;
}

/** The part of the configuration that the core reads. */
export interface CoreSettings {
  dir: string;
  prefix: string;
  owners: readonly string[];
  rateLimit: { commands: number; seconds: number } | false;
  networks: Readonly<Record<string, { owners: readonly string[]; channels: readonly ConfiguredChannel[] }>>;
}

/** What holds in one channel, or in private on one network. */
export interface Rules {
  prefix: string;
  rateLimit: CoreSettings['rateLimit'];
  /** These three are identity patterns. */
  owners: readonly string[];
  granted: readonly string[];
  ignored: readonly string[];
  /** The plugins that are switched off, by command or by the configuration. */
  disabled: readonly string[];
  /** Those of them that no command can switch on. */
  barred: readonly string[];
  /** A plugin's options with these values of the channel's own. It throws if they are not sound. */
  readOptions(plugin: LoadedPlugin, own: OwnValues[string], isFromChat?: boolean): unknown;
  options(plugin: LoadedPlugin): unknown;
}

/** Lays what was changed by command over the configuration. Every line asks, so the answers are kept. */
export class RuleBook {
  #known = new BoundedMap<string, Rules>(MAX_PLACES);
  #version = 0;
  #plugins: readonly LoadedPlugin[] = [];

  constructor(
    private settings: CoreSettings,
    private readonly overrides: Overrides,
    private readonly log: Logger,
  ) {}

  adopt(settings: CoreSettings, plugins: readonly LoadedPlugin[]): void {
    this.settings = settings;
    this.#plugins = plugins;
    this.#forget();
  }

  in(network: string, channel: string | undefined): Rules {
    if (this.#version !== this.overrides.version) this.#forget();
    const key = channel === undefined ? network : `${network} ${channel}`;
    let rules = this.#known.get(key);
    if (!rules) this.#known.set(key, (rules = this.#workOut(network, channel)));
    return rules;
  }

  #forget(): void {
    this.#known = new BoundedMap(MAX_PLACES);
    this.#version = this.overrides.version;
  }

  #workOut(network: string, channel: string | undefined): Rules {
    const { settings, overrides } = this;
    const folded = channel && overrides.fold(network, channel);
    const { owners = [], channels = [] } = settings.networks[network] ?? {};
    const configured = channels.find(({ name }) => overrides.fold(network, name) === folded);
    const entries = new Map(Object.entries(configured?.plugins ?? {}));
    const entryOf = ({ key, plugin }: LoadedPlugin): unknown => entries.get(entries.has(key) ? key : plugin.name);
    const isBarred = (one: LoadedPlugin): boolean =>
      entryOf(one) === undefined ? !!one.isLocal : asSwitch(entryOf(one)) === false;
    const barred = channel ? this.#plugins.filter(isBarred).map(({ plugin }) => plugin.name) : [];
    const stored = <K extends 'granted' | 'disabled'>(table: K): readonly string[] =>
      (channel === undefined ? undefined : overrides.get(table, network, channel)) ?? [];
    const values = new Map(Object.entries((channel && overrides.get('settings', network, channel)) ?? {}));

    const readOptions: Rules['readOptions'] = (loaded, own, isFromChat) => {
      const entry = entryOf(loaded);
      const all = over(isRecord(entry) ? entry : {}, own) as Record<string, unknown>;
      const at = { key: loaded.plugin.name, dir: settings.dir };
      if (isFromChat)
        readOwnOptions(loaded, Object.fromEntries(Object.keys(own).map((name) => [name, all[name]])), {
          ...at,
          isFromChat,
        });
      if (Object.keys(all).length === 0) return loaded.options;
      return { ...(loaded.options as object), ...readOwnOptions(loaded, all, at) };
    };
    return {
      prefix: configured?.prefix ?? settings.prefix,
      rateLimit: settings.rateLimit,
      owners: [...settings.owners, ...owners],
      granted: stored('granted'),
      ignored: overrides.get('ignored', network) ?? [],
      disabled: [...new Set([...barred, ...stored('disabled')])],
      barred,
      readOptions,
      options: this.#remembering(readOptions, (name) => values.get(name) ?? {}, `${network} ${channel}`),
    };
  }

  /** A new version of a plugin may refuse a value that was stored for the old one. Then that value alone is left out. */
  #remembering(
    read: Rules['readOptions'],
    stored: (plugin: string) => OwnValues[string],
    where: string,
  ): Rules['options'] {
    const known = new Map<LoadedPlugin, unknown>();
    const isSound = (loaded: LoadedPlugin, own: OwnValues[string]): boolean => {
      try {
        read(loaded, own);
        return true;
      } catch (error) {
        this.log.warn(`A setting of ${where} is not used`, error);
        return false;
      }
    };
    return (loaded) => {
      if (!known.has(loaded)) {
        const own = Object.entries(stored(loaded.plugin.name));
        const sound = Object.fromEntries(own.filter(([name, value]) => isSound(loaded, { [name]: value })));
        known.set(loaded, isSound(loaded, sound) ? read(loaded, sound) : loaded.options);
      }
      return known.get(loaded);
    };
  }
}
