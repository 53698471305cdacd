import { arg, command, definePlugin, didYouMean, option, OUTPUT_LIMITS, UserError } from '../api.js';
import type { BotInfo, CommandInfo, PluginInfo } from '../api.js';
import { duration, plural, quote } from '../base/phrases.js';

/** Text with its piped lines left apart, which is quick however many they are. */
const asLines = arg.custom({
  takes: 'text',
  limit: `up to ${plural(OUTPUT_LIMITS.characters, 'character')}`,
  parse: ({ typed, piped }) => typed.concat(piped),
});

export default definePlugin({
  name: 'basics',
  summary: 'Help, and the commands that every bot needs',
  options: { fallback: option.boolean().default(false) },
  commands: {
    help: command({
      summary: 'List the plugins, or explain a command or plugin',
      args: { topic: arg.word().optional() },
      usage: '[command or plugin]',
      examples: [{ input: 'help echo', output: /^echo <text>/ }],
      run: ({ topic }, { bot }) => (topic ? helpOn(bareName(topic, bot), bot) : overview(bot)),
    }),
    uptime: command({
      summary: 'Say how long the bot has been running',
      examples: [{ input: 'uptime', output: /^I've been alive for .+\.$/ }],
      run: (_, ctx) => `I've been alive for ${duration(ctx.now() - ctx.bot.startedAt)}.`,
    }),
    echo: command({
      summary: 'Say the text back',
      args: { text: asLines },
      examples: [{ input: 'echo how are you doing', output: 'how are you doing' }],
      run: ({ text }) => text,
    }),
    more: command({
      summary: 'Give the next page of your last reply',
      limit: 'a reply is kept for an hour',
      examples: [{ input: 'more' }],
      run: (_, ctx) => ctx.more() ?? 'There is nothing more.',
    }),
    which: command({
      summary: 'Name the plugin that provides a command',
      args: { command: arg.word() },
      examples: [{ input: 'which uptime', output: 'basics' }],
      run({ command: typed }, { bot, pipeline }) {
        const name = bareName(typed, bot);
        const plugin = pipeline.providerOf(name);
        if (plugin) return plugin;
        throw new UserError(`There is no command ${quote(name)}.${didYouMean(name, commandNames(bot))}`);
      },
    }),
  },
  on: {
    addressed: ({ text }, { options }) => (options.fallback && text) || undefined,
  },
});

function bareName(typed: string, { prefix }: BotInfo): string {
  return (typed.startsWith(prefix) ? typed.slice(prefix.length) : typed).toLowerCase();
}

function commandNames(bot: BotInfo): string[] {
  return bot.plugins().flatMap(({ commands }) => commands.flatMap(({ name, aliases }) => [name, ...aliases]));
}

function overview(bot: BotInfo): string {
  const names = bot.plugins().map(({ name }) => name);
  return `Plugins: ${names.join(', ')}. Try help <plugin> or help <command>.`;
}

function helpOn(topic: string, bot: BotInfo): string[] {
  const command = bot.command(topic);
  const plugin = bot.plugins().find(({ name }) => name.toLowerCase() === topic);
  if (command) {
    // A plugin may be named after its main command.
    const others = plugin?.commands.map(({ name }) => name).filter((name) => name !== command.name) ?? [];
    return [...explainCommand(command), ...labelled('See also', others)];
  }
  if (plugin) return explainPlugin(plugin);
  const hint = didYouMean(topic, [...commandNames(bot), ...bot.plugins().map(({ name }) => name)]);
  throw new UserError(`There is no command or plugin ${quote(topic)}.${hint}`);
}

function explainCommand({ usage, summary, examples, limits, aliases, role }: CommandInfo): string[] {
  return [
    summary ? `${usage} — ${summary}` : usage,
    ...labelled(
      'Example',
      examples.slice(0, 1).map(({ input }) => input),
    ),
    ...labelled('Limits', limits, '; '),
    ...labelled('Also called', aliases),
    ...(role === 'user' ? [] : [role === 'op' ? 'For operators and owners' : 'For owners']),
  ];
}

function explainPlugin({ name, summary, commands }: PluginInfo): string[] {
  return [
    summary ? `${name} — ${summary}` : name,
    ...labelled(
      'Commands',
      commands.map((one) => one.name),
    ),
  ];
}

function labelled(label: string, items: readonly string[], separator = ', '): string[] {
  return items.length > 0 ? [`${label}: ${items.join(separator)}`] : [];
}
