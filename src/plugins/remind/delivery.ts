import { CONSOLE_CHANNEL, perBot, type Place } from '../../api.js';
import { ago } from '../../base/phrases.js';
import { deliverOnce } from '../shared/courier.js';
import { revise, selvesOf, signatureIn, turnedBack, type Reminder, type TimerContext } from './store.js';

const LATE_MS = 60_000;
/** After this the server is no longer asked for someone, and their reminder waits until they show themselves. */
const SEARCH_MS = 7 * 86_400_000;

/** A nick that the author is using at this moment. */
export interface Sighting {
  nick: string;
}

/** `eval` speaks in the console's channel too, but never joins it, and would swallow a reminder. */
export const consoleOf = perBot(() => ({ isOpen: false }));

/** Whether the bot is where it could say this. */
export function isWorthTrying(place: Place, ctx: TimerContext): boolean {
  if (place.channel === CONSOLE_CHANNEL) return consoleOf(ctx).isOpen;
  const isOnline = ctx.bot.networks().some(({ name, connected }) => connected && name === place.network);
  return isOnline && (place.channel === undefined || ctx.room(place) !== undefined);
}

/** Says a reminder that is due if it can, and then deletes it. */
export async function deliver(
  person: string,
  stored: Reminder,
  sighting: Sighting | undefined,
  ctx: TimerContext,
): Promise<void> {
  const isIgnored =
    stored.place.channel !== CONSOLE_CHANNEL && ctx.bot.isIgnored(stored.place.network, signatureIn(stored, person));
  const reminder = isIgnored ? turnedBack(stored) : stored;
  const { id, place, forOther } = reminder;
  if (!isWorthTrying(place, ctx)) return;
  if (forOther && !forOther.isBridged && !ctx.room(place)?.member(place.nick ?? ''))
    return announce(person, reminder, ctx);
  const isProven = place.channel !== undefined || sighting?.nick === place.nick;
  const maySend = isProven ? undefined : (): Promise<boolean> => hasTheNick(person, reminder, ctx);
  if (!(await deliverOnce({ id, text: wordingOf(reminder, ctx), to: place, maySend }, ctx))) return;
  revise(person, (other) => (other.id === id ? undefined : other), ctx);
}

function wordingOf({ at, text, nick, forOther, wasFor }: Reminder, ctx: TimerContext): string {
  const late = ctx.now() - at;
  const whose = forOther ? ` from ${nick}` : wasFor ? ` that I did not pass on to ${wasFor}` : '';
  return `reminder${whose}${late >= LATE_MS ? ` (due ${ago(late)})` : ''}: ${text}`;
}

/** A private reminder is for the person, so the server is asked who has their nick now. */
async function hasTheNick(person: string, reminder: Reminder, ctx: TimerContext): Promise<boolean> {
  const { network, nick = '' } = reminder.place;
  if (ctx.now() - reminder.at >= SEARCH_MS) return false;
  // A server that will not say is asked again later.
  const holder = await ctx.whois(nick, network).catch(() => undefined);
  return holder !== undefined && selvesOf(holder, network).includes(person);
}

/** Tells the author, once, that the one whom they wanted reminded is away. */
async function announce(
  person: string,
  { id, text, nick, place, forOther }: Reminder,
  ctx: TimerContext,
): Promise<void> {
  if (forOther?.isAnnounced || !nick) return;
  const notice = `your reminder waits until ${place.nick} is here: ${text}`;
  if (!(await deliverOnce({ id: `${id} waits`, text: notice, to: { ...place, nick } }, ctx))) return;
  revise(
    person,
    (one) => (one.id === id && one.forOther ? { ...one, forOther: { ...one.forOther, isAnnounced: true } } : one),
    ctx,
  );
}
