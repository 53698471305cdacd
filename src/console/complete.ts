import type { BotInfo } from '../contract/info.js';

/** The words that leave the console. */
export const FAREWELLS = ['exit', 'quit'];

/** What Tab offers: a command at the start of a stage, its subcommands and options, and topics after `help`. */
export function complete(line: string, bot: BotInfo): [matches: string[], partial: string] {
  const words = (line.split(/\s\|\s/).at(-1) ?? '').trimStart().split(/\s+/);
  const [name = '', partial = ''] = [words[0], words.at(-1)];
  const plugins = bot.plugins();
  const names = plugins.flatMap((plugin) => plugin.commands.flatMap((command) => [command.name, ...command.aliases]));
  const commands = names.map((one) => one.split(' ')[0] ?? one);
  const subcommands = names.flatMap((one) => (one.startsWith(`${name} `) ? [one.slice(name.length + 1)] : []));
  let choices: readonly string[];
  if (words.length === 1) choices = line.includes('|') ? commands : [...commands, ...FAREWELLS];
  else if (name === 'which' || name === 'source') choices = commands;
  else if (name === 'help') choices = [...commands, ...plugins.map((plugin) => plugin.name)];
  else if (words.length === 2) choices = [...subcommands, ...(bot.command(name)?.options ?? [])];
  else choices = (bot.command(`${name} ${words[1]}`) ?? bot.command(name))?.options ?? [];
  const matches = [...new Set(choices)].filter((choice) => choice.startsWith(partial)).sort();
  return [matches.length === 1 ? [`${matches[0]} `] : matches, partial];
}
