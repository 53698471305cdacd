import { labelOf, optionName, usageOf } from '../contract/args/usage.js';
import type { BotInfo, CommandInfo, PluginInfo } from '../contract/context.js';
import type { CheckedCommand, CheckedPlugin } from '../contract/contract.js';
import type { Network } from './network.js';

interface Described {
  settings: { nick: string; prefix: string; stateDir: string };
  registry: {
    instances: readonly { plugin: CheckedPlugin }[];
    command(name: string): { name: string; command: CheckedCommand; instance: { name: string } } | undefined;
  };
  networks: ReadonlyMap<string, Network>;
}

/** A view of the bot that stays true across reloads, and gives no way to change it. */
export function describeBot(bot: Described, startedAt: number): BotInfo {
  return {
    startedAt,
    stateDir: bot.settings.stateDir,
    get nick() {
      return bot.settings.nick;
    },
    get prefix() {
      return bot.settings.prefix;
    },
    plugins: () => bot.registry.instances.map(({ plugin }) => describePlugin(plugin)),
    command(name) {
      const found = bot.registry.command(name.toLowerCase());
      return found && describeCommand(found.name, found.command, found.instance.name);
    },
    networks: () => Array.from(bot.networks.values(), (network) => network.status()),
  };
}

/** All that help, completion, the reference and the example tests know of a plugin. */
function describePlugin(plugin: CheckedPlugin): PluginInfo {
  const commands = Object.entries(plugin.commands ?? {});
  return {
    name: plugin.name,
    summary: plugin.summary ?? '',
    commands: commands.map(([name, command]) => describeCommand(name, command, plugin.name)),
  };
}

function describeCommand(name: string, command: CheckedCommand, plugin: string): CommandInfo {
  const args = Object.entries(command.args ?? {});
  const limits = args.flatMap(([key, arg]) => (arg.limit ? [`${labelOf(key, arg)}: ${arg.limit}`] : []));
  return {
    name,
    plugin,
    summary: command.summary ?? '',
    usage: usageOf(name, command),
    aliases: command.aliases ?? [],
    options: args.filter(([, arg]) => arg.isNamed).map(([key]) => optionName(key)),
    limits: command.limit ? [...limits, command.limit] : limits,
    role: command.role ?? 'user',
    isIsolated: command.isolated ?? false,
    examples: (command.examples ?? []).map((example) => (typeof example === 'string' ? { input: example } : example)),
  };
}
