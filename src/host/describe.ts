import { labelOf, optionName, usageOf } from '../contract/args/usage.js';
import type { CommandInfo, PluginInfo } from '../contract/info.js';
import type { CheckedCommand, CheckedPlugin } from '../contract/contract.js';
import type { LoadedPlugin } from './loaded.js';

/** All that help, completion, the reference and the example tests know of a plugin. */
export function describePlugin({ plugin, commands, isBuiltIn }: LoadedPlugin): PluginInfo {
  return {
    name: plugin.name,
    summary: plugin.summary ?? '',
    isBuiltIn,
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
