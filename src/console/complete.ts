import type { BotInfo } from '../contract/context.js';

/** What Tab offers: a command at the start of a stage, its options after a dash, and topics after `help`. */
export function complete(line: string, bot: BotInfo): [matches: string[], partial: string] {
  const words = (line.split(/\s\|\s/).at(-1) ?? '').trimStart().split(/\s+/);
  const [name = '', partial = ''] = [words[0], words.at(-1)];
  const plugins = bot.plugins();
  const commands = plugins.flatMap((plugin) =>
    plugin.commands.flatMap((command) => [command.name, ...command.aliases]),
  );
  let choices: readonly string[];
  if (words.length === 1 || name === 'which' || name === 'source') choices = commands;
  else if (name === 'help') choices = [...commands, ...plugins.map((plugin) => plugin.name)];
  else choices = bot.command(name)?.options ?? [];
  const matches = [...new Set(choices)].filter((choice) => choice.startsWith(partial)).sort();
  return [matches.length === 1 ? [`${matches[0]} `] : matches, partial];
}
