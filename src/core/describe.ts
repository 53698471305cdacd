import { readFileSync } from 'node:fs';
import { packageFile } from '../base/package-file.js';
import { labelOf, optionName, usageOf } from '../contract/args/usage.js';
import type { BotInfo, CommandInfo, PluginInfo } from '../contract/context.js';
import type { CheckedCommand, CheckedPlugin } from '../contract/contract.js';
import { covers } from '../contract/person.js';
import { splitCommand } from '../grammar/command-line.js';
import type { LoadedPlugin } from '../host/loaded.js';
import type { Registry } from '../host/registry.js';
import type { Network } from './network.js';
import type { RuleBook } from './rules.js';

interface Described {
  settings: { nick: string; prefix: string; stateDir: string };
  registry: Registry;
  rules: RuleBook;
  networks: ReadonlyMap<string, Network>;
}

let version: string | undefined;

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
    get version() {
      return (version ??= (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as BotInfo).version);
    },
    plugins: () => bot.registry.instances.map(({ loaded }) => describePlugin(loaded)),
    command(text) {
      const { name, rest } = splitCommand(text);
      const found = bot.registry.commands.find(name, rest);
      return found?.rest === '' ? describeCommand(found.name, found.command, found.instance.plugin) : undefined;
    },
    networks: () => Array.from(bot.networks.values(), (network) => network.status()),
    isIgnored(name, signature) {
      const { ignored, owners } = bot.rules.in(name, undefined);
      const fold = bot.networks.get(name)?.fold ?? ((text: string) => text.toLowerCase());
      const isCovered = (pattern: string): boolean => covers(pattern, signature, name, fold);
      return ignored.some(isCovered) && !owners.some(isCovered);
    },
  };
}

/** All that help, completion, the reference and the example tests know of a plugin. */
function describePlugin({ plugin, commands }: LoadedPlugin): PluginInfo {
  return {
    name: plugin.name,
    summary: plugin.summary ?? '',
    commands: Object.entries(commands).map(([name, command]) => describeCommand(name, command, plugin)),
  };
}

export function describeCommand(name: string, command: CheckedCommand, plugin: CheckedPlugin): CommandInfo {
  const args = Object.entries(command.args ?? {});
  const limits = args.flatMap(([key, arg]) => (arg.limit ? [`${labelOf(key, arg)}: ${arg.limit}`] : []));
  return {
    name,
    plugin: plugin.name,
    summary: command.summary ?? '',
    usage: usageOf(name, command),
    aliases: command.aliases ?? [],
    options: args.filter(([, arg]) => arg.isNamed).map(([key]) => optionName(key)),
    limits: command.limit ? [...limits, command.limit] : limits,
    role: command.role ?? 'user',
    isIsolated: command.isolated ?? false,
    isPuzzle: command.puzzle ?? plugin.puzzle ?? false,
    examples: (command.examples ?? []).map((example) => (typeof example === 'string' ? { input: example } : example)),
  };
}
