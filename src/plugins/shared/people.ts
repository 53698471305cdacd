import { arg, UserError, type Context } from '../../api.js';
import { quote } from '../../base/phrases.js';

/** The same for every spelling of a nick on the caller's network. */
export function nickKey(nick: string, ctx: Context): string {
  return `${ctx.network} ${ctx.fold(nick)}`;
}

/** Whether the caller is speaking in this channel. What was said there may then be repeated to them. */
export function isSpeakingIn(channel: string | undefined, ctx: Context): boolean {
  return !!channel && !!ctx.channel && ctx.foldExactly(channel) === ctx.foldExactly(ctx.channel);
}

/** A nick as an argument, without the `@` before it or the `:` after it that clients and habit add. */
export const addressee = arg.word({ max: 64 }).map((typed) => {
  const nick = typed.replace(/^@|[:,?]$/g, '');
  // Looser than IRC's rule, for the names that come over a bridge.
  if (/^[^\s#&,*!@][^\s,*!@]*$/.test(nick)) return nick;
  throw new UserError(`${quote(typed)} is not a nick.`);
});
