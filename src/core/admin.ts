import { plural } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import type { Admin, Context, Signature } from '../contract/context.js';
import { covers } from '../contract/person.js';
import { changeSetting, settingsIn } from './channel-settings.js';
import { invoke, taskOf, type Invocation } from './invocation.js';
import type { Rules } from './rules.js';

const MAX_PATTERNS = 1000;

/** The changes that a command can make to the bot, on its caller's network. */
export function adminFor(call: Invocation, contextOf: (call: Invocation) => Context): Admin {
  const { core, network } = call.turn;
  const { overrides } = core;
  const rules = (channel?: string): Rules => core.rules.in(network.name, channel);
  return {
    reload: core.reload,
    async join(name, key) {
      await network.join(name, key);
      await overrides.choose(network.name, { name, key, isJoined: true });
    },
    async part(name) {
      network.part(name);
      await overrides.choose(network.name, { name, isJoined: false });
    },
    ignored: () => rules().ignored,
    setIgnored: async (patterns) => overrides.set('ignored', network.name, undefined, limited(patterns, 'ignore')),
    granted: (channel) => rules(channel).granted,
    setGranted: async (channel, patterns) =>
      overrides.set('granted', network.name, channel, limited(patterns, 'grant')),
    disabled: (channel) => rules(channel).disabled,
    async setDisabled(channel, plugins) {
      const { barred } = rules(channel);
      const freed = barred.find((name) => !plugins.includes(name));
      if (freed) throw new UserError(`The configuration keeps ${freed} off in ${channel}.`);
      const chosen = plugins.filter((name) => !barred.includes(name));
      await overrides.set('disabled', network.name, channel, chosen);
    },
    settings: (channel) => settingsIn(core, network.name, channel),
    set: (channel, key, value) => changeSetting(core, network.name, channel, key, value),
    purge: (pattern) => purge(call, pattern, contextOf),
  };
}

function limited(patterns: readonly string[], list: string): readonly string[] {
  if (patterns.length <= MAX_PATTERNS) return patterns;
  throw new UserError(`The ${list} list is full: its limit is ${plural(MAX_PATTERNS, 'entry', 'entries')}.`);
}

/** Every plugin takes part, those that are switched off here too. One that fails holds up no other. */
async function purge(call: Invocation, pattern: string, contextOf: (call: Invocation) => Context): Promise<string[]> {
  const { core, network } = call.turn;
  const isTheirs = (signature: Signature): boolean => covers(pattern, signature, network.name, network.fold);
  const reports: string[] = [];
  for (const instance of core.registry.instances.filter(({ plugin }) => plugin.purge)) {
    const inner = invoke(instance, call.turn, call, call.writtenBy);
    try {
      const result = instance.enter(instance.plugin.purge, isTheirs, contextOf(inner));
      const report = await inner.deadline.wait(result, instance.seconds, core.clock);
      await instance.saved(inner.failures, taskOf(call));
      if (typeof report === 'string' && report) reports.push(report);
    } catch (error) {
      reports.push(`nothing sure in ${instance.name} (${instance.explain('purge', error).message})`);
    }
  }
  return reports;
}
