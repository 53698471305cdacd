// Who has a nick. A private reminder is for the person, and must not go to whoever took their nick.
import { BoundedMap, perBot, type Person } from '../../api.js';
import { selvesOf, type RemindContext, type Reminder, type TimerContext } from './store.js';

/** How long a line shows who has the nick, where nothing else does. */
const FRESH_MS = 60_000;
/** After this the server is no longer asked for someone, and their reminder waits until they show themselves. */
const SEARCH_MS = 7 * 86_400_000;

type Identity = Pick<Person, 'userId' | 'account'>;

/** Who was last heard under each `nickKey`. */
export const lastHeard = perBot(() => new BoundedMap<string, Identity & { at: number }>(10_000));

/** Nicks change hands unseen while the bot is offline. */
export function forgetHolders(ctx: RemindContext): void {
  const keys = Array.from(lastHeard(ctx).entries(), ([key]) => key);
  for (const key of keys) if (key.startsWith(`${ctx.network} `)) lastHeard(ctx).delete(key);
}

/** Whether its author has the nick that a private reminder is addressed to. */
export async function hasTheNick(person: string, reminder: Reminder, ctx: TimerContext): Promise<boolean> {
  const { network, nick = '' } = reminder.place;
  const mayAsk = ctx.now() - reminder.at < SEARCH_MS;
  const told = mayAsk ? await ctx.whois(nick, network).catch(() => undefined) : undefined;
  // Not every server answers WHOIS.
  const holder = told ?? seenHolder(reminder, ctx);
  return holder !== undefined && selvesOf(holder, network).includes(person);
}

function seenHolder({ place: { network, nick = '' }, recipient }: Reminder, ctx: TimerContext): Identity | undefined {
  const channels = ctx.bot.networks().find(({ name }) => name === network)?.channels ?? [];
  const member = channels.map((channel) => ctx.room({ network, channel })?.member(nick)).find(Boolean);
  if (member?.userId !== undefined) return { userId: member.userId, account: member.account };
  // Had someone in a channel given up the nick, the bot would have seen it.
  const heard = lastHeard(ctx).get(recipient);
  return heard && (member ?? ctx.now() - heard.at < FRESH_MS) ? heard : undefined;
}
