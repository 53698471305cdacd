// Follows those who have reminders, so that none goes to a nick that they have left.
import type { Context } from '../../api.js';
import { setNewest } from '../shared/newest.js';
import { nickKey, personOf } from '../shared/people.js';
import { alarmsOf, keep, remindersOf, type Store } from './alarms.js';

const MAX_ABSENT = 10_000;

type RemindContext = Context<unknown, Store>;

export function noteQuit(ctx: RemindContext): void {
  if (ctx.store.reminders.has(personOf(ctx))) setNewest(ctx.store.absent, nickKey(ctx.nick, ctx), true, MAX_ABSENT);
}

export function noteRename(newNick: string, ctx: RemindContext): void {
  const old = nickKey(ctx.nick, ctx);
  readdress(newNick, (recipient) => recipient === old, ctx);
  if (ctx.store.absent.delete(nickKey(newNick, ctx))) alarmsOf(ctx).retry();
}

/** The caller is here: perhaps back under the nick that quit, perhaps under another. */
export function notePresence(ctx: RemindContext): void {
  const { absent } = ctx.store;
  if (absent.size === 0) return;
  const isBack = absent.delete(nickKey(ctx.nick, ctx));
  if (readdress(ctx.nick, (recipient) => absent.has(recipient), ctx) || isBack) alarmsOf(ctx).retry();
}

/** Whether any of the caller's reminders went over to this nick. */
function readdress(nick: string, isLeft: (recipient: string) => boolean, ctx: RemindContext): boolean {
  const reminders = remindersOf(personOf(ctx), ctx);
  const moving = reminders.filter(({ recipient }) => isLeft(recipient));
  for (const reminder of moving) {
    reminder.place.nick = nick;
    reminder.recipient = nickKey(nick, ctx);
  }
  if (moving.length > 0) keep(personOf(ctx), reminders, ctx);
  return moving.length > 0;
}
