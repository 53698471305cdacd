import type { Context } from '../../api.js';

/** The same for every spelling of a nick on the caller's network. */
export function nickKey(nick: string, ctx: Context): string {
  return `${ctx.network} ${ctx.fold(nick)}`;
}

/** Whether the caller is speaking in this channel. What was said there may then be repeated to them. */
export function isSpeakingIn(channel: string | undefined, ctx: Context): boolean {
  return !!channel && !!ctx.channel && ctx.foldExactly(channel) === ctx.foldExactly(ctx.channel);
}
