import { asSentence } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { atMost } from '../base/clock.js';
import type { CheckedCommand, CheckedPlugin, HookEvents } from '../contract/contract.js';
import { Instance, type LoadedPlugin } from './instance.js';
import { messageOf } from '../observe/logger.js';
import type { Services } from './services.js';

const LONGEST_PAUSE_MS = 1000;

/** A plugin that the configuration asks for, or why it cannot be had. */
export type Wanted = LoadedPlugin | { key: string; problem: string };

export interface Provided {
  /** As declared, not the alias that was typed. */
  name: string;
  command: CheckedCommand;
  instance: Instance;
  /** It came from `resolve`, so its name is a user's text. */
  isMadeUp?: boolean;
}

/** The running plugins, and which of them provides what. */
export class Registry {
  instances: readonly Instance[] = [];
  filters: readonly Instance[] = [];
  resolvers: readonly Instance[] = [];
  /** Set while plugins are being replaced. Lines wait for it, so that none falls between two versions. */
  paused: Promise<void> | undefined;
  readonly #services: Services;
  #commands = new Map<string, Provided>();
  #hooked = new Map<string, Instance[]>();
  #isClosed = false;

  constructor(services: Services) {
    this.#services = services;
  }

  /** By a name or alias in lower case. */
  command(name: string): Provided | undefined {
    return this.#commands.get(name);
  }

  commands(): IterableIterator<[string, Provided]> {
    return this.#commands.entries();
  }

  hooked(hook: keyof HookEvents): readonly Instance[] {
    return this.#hooked.get(hook) ?? [];
  }

  /** Restarts with these plugins. Where a new version is broken the old one stays. Resolves to the problems. */
  apply(wanted: readonly Wanted[]): Promise<string[]> {
    const replaced = this.#replaceAll(wanted);
    this.paused = atMost(LONGEST_PAUSE_MS, replaced).then(() => (this.paused = undefined));
    return replaced;
  }

  /** Stops every plugin for good. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.instances.map((instance) => instance.stop()));
    this.#index([]);
  }

  async #replaceAll(wanted: readonly Wanted[]): Promise<string[]> {
    const running = new Map(this.instances.map((instance) => [instance.loaded.key, instance]));
    const checked = refuseClashes(wanted, (key) => running.get(key)?.plugin);
    const isWanted = (key: string): boolean => wanted.some((one) => one.key === key);
    await Promise.all(this.instances.filter(({ loaded }) => !isWanted(loaded.key)).map((gone) => gone.stop()));

    const slots = checked.map(({ key }) => running.get(key));
    const problems = checked.map(async (one, at) => {
      const old = slots[at];
      const { instance, problem } = 'problem' in one ? { instance: old, ...one } : await this.#replace(old, one);
      slots[at] = instance;
      // One slow setup must not keep the others waiting.
      this.#index(slots.filter((slot) => slot !== undefined));
      return problem ? [`Plugin ${one.key}: ${problem}${instance ? ' The old version keeps running.' : ''}`] : [];
    });
    this.#index(slots.filter((slot) => slot !== undefined));
    return (await Promise.all(problems)).flat();
  }

  async #replace(old: Instance | undefined, loaded: LoadedPlugin): Promise<{ instance?: Instance; problem?: string }> {
    await old?.stop();
    const instance = new Instance(loaded, this.#services);
    try {
      await instance.start();
      return this.#isClosed ? await instance.stop().then(() => ({})) : { instance };
    } catch (error) {
      if (!(error instanceof UserError)) instance.log.error('setup failed', error);
      const problem = `Its setup failed: ${asSentence(messageOf(error))}`;
      return { instance: old && (await this.#replace(undefined, old.loaded)).instance, problem };
    }
  }

  #index(instances: readonly Instance[]): void {
    this.instances = instances;
    this.filters = instances.filter(({ plugin }) => plugin.filter);
    this.resolvers = instances.filter(({ plugin }) => plugin.resolve);
    this.#commands = new Map();
    this.#hooked = new Map();
    for (const instance of instances) {
      for (const [typed, name, command] of namesOf(instance.plugin))
        this.#commands.set(typed, { name, command, instance });
      for (const hook of Object.keys(instance.plugin.on ?? {})) {
        this.#hooked.set(hook, [...(this.#hooked.get(hook) ?? []), instance]);
      }
    }
  }
}

/** Turns each plugin whose name or command an earlier one has taken into a problem. */
function refuseClashes(wanted: readonly Wanted[], runningAs: (key: string) => CheckedPlugin | undefined): Wanted[] {
  const owners = new Map<string, string>();
  const claimsOf = (plugin: CheckedPlugin): string[] => [
    `the name ${plugin.name}`,
    ...namesOf(plugin).map(([typed]) => `the command ${typed}`),
    ...Object.keys(plugin.pages ?? {}).map((path) => `the page ${path.replace(/:[\w-]+/g, '*')}`),
  ];
  return wanted.map((one) => {
    const claims = 'plugin' in one ? claimsOf(one.plugin) : [];
    const clash = claims.find((claim, at) => owners.has(claim) || claims.indexOf(claim) < at);
    const staying = 'plugin' in one && !clash ? one.plugin : runningAs(one.key);
    const owner = clash && owners.get(clash);
    for (const claim of staying ? claimsOf(staying) : []) owners.set(claim, one.key);
    if (!clash) return one;
    const problem = owner
      ? `${owner} has ${clash} already. Rename yours, or add "${owner}: false" under plugins.`
      : `It declares ${clash} twice. Rename one of them.`;
    return { key: one.key, problem };
  });
}

function namesOf({ commands = {} }: CheckedPlugin): [typed: string, name: string, command: CheckedCommand][] {
  return Object.entries(commands).flatMap(([name, command]) =>
    [name, ...(command.aliases ?? [])].map(
      (typed) => [typed.toLowerCase(), name, command] satisfies [string, string, CheckedCommand],
    ),
  );
}
