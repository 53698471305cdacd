import { arg, command, CONSOLE_CHANNEL, definePlugin, table, UserError } from '../api.js';
import type { Context, Place, StoreOf, Table } from '../api.js';
import { ago, plural } from '../base/phrases.js';
import { deliverOnce, MAX_TEXT_LENGTH, onOneLine } from './shared/courier.js';
import { addressee, isCaller, isSpeakingIn, nickKey, personOf } from './shared/people.js';

const MAX_WAITING = { fromOneToOne: 10, toOne: 20, fromOne: 50, inAll: 5000 };
const MAX_SHOWN_IN_CHANNEL = 5;
const KEPT_MS = 365 * 86_400_000;

interface Message {
  id: string;
  /** From `personOf`. */
  author: string;
  from: string;
  /** Where it was left. Absent in private. */
  channel?: string;
  at: number;
  text: string;
}

/** What waits for each nick, oldest first. */
const store = { inboxes: table<Message[]>() };
type TellContext = Context<unknown, StoreOf<typeof store>>;

export default definePlugin({
  name: 'tell',
  summary: 'Passes a message on when someone next speaks',
  store,
  commands: {
    tell: command({
      summary: 'Leave a message, to be delivered when they next speak',
      args: { nick: addressee, text: arg.text({ max: MAX_TEXT_LENGTH }).map(onOneLine) },
      keepsPipes: true,
      limit: `${MAX_WAITING.fromOne} waiting from each user, ${MAX_WAITING.fromOneToOne} of them for one nick; kept for a year`,
      examples: [{ input: 'tell bob the build is green', output: 'I will tell bob when they next speak.' }],
      run({ nick, text }, ctx) {
        const key = nickKey(nick, ctx);
        if (key === nickKey(ctx.bot.nick, ctx)) throw new UserError('I am right here.');
        if (key === nickKey(ctx.nick, ctx)) throw new UserError('That is you. For a note to yourself, try remind.');
        if (!text) throw new UserError('text is missing. Usage: tell <nick> <text>');
        const waiting = sweep(ctx);
        const inbox = ctx.store.inboxes.get(key) ?? [];
        checkRoom(nick, inbox, waiting, ctx);
        const origin = { author: personOf(ctx), from: ctx.nick, channel: ctx.channel, at: ctx.now() };
        ctx.store.inboxes.set(key, [...inbox, { id: crypto.randomUUID(), ...origin, text }]);
        return `I will tell ${nick}${ctx.channel ? '' : ' in private'} when they next speak.`;
      },
    }),
    untell: command({
      summary: 'Take back your messages that still wait for someone',
      args: { nick: addressee },
      examples: [{ before: ['tell bob hi'], input: 'untell bob', output: 'Took back 1 message for bob.' }],
      run({ nick }, ctx) {
        const count = remove(ctx.store.inboxes, nickKey(nick, ctx), ({ author }) => isCaller(author, ctx));
        if (count === 0) throw new UserError(`No message of yours waits for ${nick}.`);
        return `Took back ${plural(count, 'message')} for ${nick}.`;
      },
    }),
  },
  on: {
    message: (_, ctx) => deliverInbox(ctx),
    action: (_, ctx) => deliverInbox(ctx),
  },
});

/** Waits for no send, so that a command in the same line is not held up. */
function deliverInbox(ctx: TellContext): void {
  const { inboxes } = ctx.store;
  if (inboxes.size === 0 || ctx.channel === CONSOLE_CHANNEL) return;
  const key = nickKey(ctx.nick, ctx);
  const inbox = inboxes.get(key);
  if (!inbox) return;
  const shownHere = inbox.filter(({ channel }) => isSpeakingIn(channel, ctx)).slice(0, MAX_SHOWN_IN_CHANNEL);
  for (const message of inbox) {
    const place = shownHere.includes(message) ? ctx.place : privatePlace(ctx);
    if (!place) continue;
    deliverOnce(ctx, message.id, `${message.from} said ${ago(ctx.now() - message.at)}: ${message.text}`, place)
      .then((isSent) => isSent && remove(inboxes, key, ({ id }) => id === message.id))
      .catch((error: unknown) => ctx.log.error('A message could not be delivered', error));
  }
}

/** Whoever speaks in a channel without being in it is behind a bridge, where a private line cannot follow. */
function privatePlace({ network, channel, nick, isPresent }: Context): Place | undefined {
  return channel === undefined || isPresent(nick) ? { network, nick } : undefined;
}

/** Gives the number removed. */
function remove(inboxes: Table<Message[]>, key: string, isDone: (message: Message) => boolean): number {
  const inbox = inboxes.get(key) ?? [];
  const left = inbox.filter((message) => !isDone(message));
  if (left.length === 0) inboxes.delete(key);
  else if (left.length < inbox.length) inboxes.set(key, left);
  return inbox.length - left.length;
}

/** Drops the messages that nobody came for, and gives all the others. */
function sweep({ store: { inboxes }, now }: TellContext): Message[] {
  const isExpired = ({ at }: Message): boolean => now() - at > KEPT_MS;
  return [...inboxes.entries()].flatMap(([key, inbox]) => {
    if (inbox.some(isExpired)) remove(inboxes, key, isExpired);
    return inbox.filter((message) => !isExpired(message));
  });
}

function checkRoom(nick: string, inbox: Message[], all: Message[], ctx: Context): void {
  const yours = (messages: Message[]): Message[] => messages.filter(({ author }) => isCaller(author, ctx));
  const limits: [messages: Message[], max: number, whose: string][] = [
    [yours(inbox), MAX_WAITING.fromOneToOne, `from you to ${nick}`],
    [yours(all), MAX_WAITING.fromOne, 'from you'],
    [inbox, MAX_WAITING.toOne, `for ${nick}`],
    [all, MAX_WAITING.inAll, 'in all'],
  ];
  for (const [{ length }, max, whose] of limits) {
    if (length >= max) throw new UserError(`${plural(max, 'message')} ${whose} are waiting, which is the limit.`);
  }
}
