import { arg, command, CONSOLE_CHANNEL, definePlugin, didYouMean, UserError, type Context } from '../api.js';
import { isChannelName, isIdentityPattern, isNick } from '../grammar/identity.js';
import { duration, plural, quote } from '../base/phrases.js';

const channel = arg.word({ max: 200 }).map((name) => {
  if (isChannelName(name)) return name;
  throw new UserError(`${quote(name)} is not a channel.`);
});
const who = arg.word({ max: 200 }).map(toPattern);
const switchArgs = { plugin: arg.word(), channel: channel.optional() };

export default definePlugin({
  name: 'admin',
  summary: 'Channels, ignores, plugins and reloading, for owners and operators',
  commands: {
    join: command({
      summary: 'Join a channel, now and after a restart',
      role: 'owner',
      args: { channel, key: arg.word({ max: 100 }).optional() },
      budget: { seconds: 30 },
      examples: [{ input: 'join #advent', output: 'Joined #advent.' }],
      run: ({ channel, key }, { admin }) => admin.join(channel, key).then(() => `Joined ${channel}.`),
    }),
    part: command({
      summary: 'Leave a channel, or this one, and stay out after a restart',
      role: 'owner',
      args: { channel: channel.optional() },
      examples: [{ before: ['join #advent'], input: 'part #advent', output: 'Left #advent.' }],
      async run({ channel }, ctx) {
        const leaving = channelMeant(channel, ctx);
        await ctx.admin.part(leaving);
        return isHere(leaving, ctx) ? undefined : `Left ${leaving}.`;
      },
    }),
    ignore: command({
      summary: 'Ignore a nick, a nick!user@host mask or an account:NAME. Alone, list the ignored',
      role: 'owner',
      args: { who: who.optional() },
      examples: [{ input: 'ignore *!*@spam.example.org', output: 'Ignoring mask:*!*@spam.example.org.' }],
      async run({ who }, { admin, fold }) {
        const ignored = admin.ignored();
        if (!who) return ignored.length > 0 ? ignored : 'Nobody is ignored.';
        await admin.setIgnored([...ignored.filter((one) => fold(one) !== fold(who)), who]);
        return `Ignoring ${who}.`;
      },
    }),
    unignore: command({
      summary: 'Stop ignoring someone',
      role: 'owner',
      args: { who },
      examples: [{ before: ['ignore troll'], input: 'unignore troll', output: 'No longer ignoring mask:troll!*@*.' }],
      async run({ who }, { admin, fold }) {
        const kept = admin.ignored().filter((one) => fold(one) !== fold(who));
        if (kept.length === admin.ignored().length)
          throw new UserError(`${who} is not ignored. "ignore" lists who is.`);
        await admin.setIgnored(kept);
        return `No longer ignoring ${who}.`;
      },
    }),
    plugins: command({
      summary: 'List the plugins, and which are off in this channel',
      examples: [{ before: ['disable points'], input: 'plugins', output: /points \(off here\)/ }],
      run(_, { admin, bot, channel }) {
        const off = channel ? admin.disabled(channel) : [];
        return bot
          .plugins()
          .map(({ name }) => (off.includes(name) ? `${name} (off here)` : name))
          .join(', ');
      },
    }),
    enable: command({
      summary: 'Switch a plugin back on in this channel. Owners may name another',
      role: 'op',
      args: switchArgs,
      examples: [{ input: 'enable points', output: 'points is on in #test.' }],
      run: ({ plugin, channel }, ctx) => switchPlugin(plugin, channelMeant(channel, ctx), true, ctx),
    }),
    disable: command({
      summary: 'Switch a plugin off in this channel. Owners may name another',
      role: 'op',
      args: switchArgs,
      examples: [{ input: 'disable points', output: 'points is off in #test.' }],
      run: ({ plugin, channel }, ctx) => switchPlugin(plugin, channelMeant(channel, ctx), false, ctx),
    }),
    reload: command({
      summary: 'Read the configuration and the plugins again, without leaving IRC',
      role: 'owner',
      budget: { seconds: 120 },
      examples: [{ input: 'reload', output: /^Reloaded \d+ plugins\.$/ }],
      async run(_, { admin, bot }) {
        const problems = await admin.reload();
        if (problems.length > 0) throw new UserError(`Not everything was reloaded. ${problems.join(' ')}`);
        return `Reloaded ${plural(bot.plugins().length, 'plugin')}.`;
      },
    }),
    status: command({
      summary: 'Report uptime, memory and each network',
      role: 'owner',
      examples: [{ input: 'status', output: /^test: connected as eggnog, 1 channel, /m }],
      run: (_, { bot, now }) => [
        `Up ${duration(now() - bot.startedAt, 2)}, ${Math.round(process.memoryUsage.rss() / 2 ** 20)} MB, ${plural(bot.plugins().length, 'plugin')}`,
        ...bot.networks().map(({ name, connected, nick, channels, queued, reconnects }) => {
          const state = connected ? `connected as ${nick}, ${plural(channels.length, 'channel')}` : 'not connected';
          return `${name}: ${state}, ${plural(queued, 'line')} queued, ${plural(reconnects, 'reconnect')}`;
        }),
      ],
    }),
  },
});

function toPattern(typed: string): string {
  const mask = isNick(typed) ? `${typed}!*@*` : typed.includes('!') ? typed : `*!${typed}`;
  const pattern = [typed, `mask:${mask}`].find(isIdentityPattern);
  if (!pattern) throw new UserError(`${quote(typed)} is no nick, nick!user@host or account:NAME.`);
  return pattern;
}

function isHere(channel: string, ctx: Context): boolean {
  return ctx.fold(channel) === ctx.fold(ctx.channel ?? '');
}

/** An operator's say ends with the channel in which they are one. */
function channelMeant(named: string | undefined, ctx: Context): string {
  if (ctx.channel && ctx.role !== 'owner') {
    if (named && !isHere(named, ctx)) throw new UserError('Only owners may name another channel.');
    return ctx.channel;
  }
  const meant = named ?? ctx.channel;
  if (!meant || meant === CONSOLE_CHANNEL) throw new UserError('Name the channel.');
  return meant;
}

async function switchPlugin(typed: string, channel: string, isOn: boolean, { admin, bot }: Context): Promise<string> {
  const off = admin.disabled(channel);
  const names = [...bot.plugins().map(({ name }) => name), ...off];
  const plugin = names.find((name) => name.toLowerCase() === typed.toLowerCase());
  if (!plugin) {
    const provider = bot.command(typed)?.plugin;
    const hint = provider ? ` It is a command of ${provider}.` : didYouMean(typed, names);
    throw new UserError(`There is no plugin ${quote(typed)}.${hint}`);
  }
  if (plugin === 'admin' && !isOn) throw new UserError('admin stays on, or nothing could be switched on again.');
  await admin.setDisabled(channel, [...off.filter((name) => name !== plugin), ...(isOn ? [] : [plugin])]);
  return `${plugin} is ${isOn ? 'on' : 'off'} in ${channel}.`;
}
