import { BoundedMap, perInstance, sharesOf, type Context } from '../../api.js';

/** When each running cooldown ends, soonest first, for a person or a host and the name that they voted for. */
const cooldownsOf = perInstance(() => new BoundedMap<string, number[]>(40_000, ({ length }) => length));

/** Starts the cooldown if it is not running. A user name costs nothing to change, so a host gets only a few votes. */
export function secondsToWait(key: string, ctx: Context<{ cooldownSeconds: number; scope: string }>): number {
  const { cooldownSeconds, scope } = ctx.options;
  if (cooldownSeconds === 0) return 0;
  const [cooldowns, now] = [cooldownsOf(ctx), ctx.now()];
  const voters: [who: string, votes: number][] = [[ctx.person, 1]];
  if (ctx.host !== undefined) voters.push([ctx.host, sharesOf(ctx.host)]);
  const running = voters.map(([who, votes]) => {
    const vote = `${scope === 'channel' ? ctx.fold(ctx.channel ?? '') : ''} ${who} ${key}`;
    const ends = cooldowns.get(vote)?.filter((end) => end > now) ?? [];
    return { vote, ends, freeAt: ends.at(-votes) ?? now };
  });
  const wait = Math.max(...running.map(({ freeAt }) => freeAt)) - now;
  if (wait > 0) return Math.ceil(wait / 1000);
  for (const { vote, ends } of running)
    cooldowns.set(
      vote,
      [...ends, now + cooldownSeconds * 1000].sort((a, b) => a - b),
    );
  return 0;
}
