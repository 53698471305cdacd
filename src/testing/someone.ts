import type { Bot } from '../bot.js';
import type { Speaker } from '../core/network.js';
import type { FakeNetwork } from './fake-network.js';
import type { Someone } from './types.js';

export const CHANNEL = '#test';
export const OWNERS_HOST = 'owner.test';
const BRIDGE = 'bridge@bridge.test';

/** Where a line comes from. */
export interface Source {
  network: FakeNetwork;
  speaker: Speaker;
  channel: string | undefined;
  /** An owner with a `userId` of the test's choosing, whom the mask of `OWNERS_HOST` does not cover. */
  needsOwnersMask?: boolean;
}

/** Makes someone known to the server, and seats them in the channel in which they speak. */
export function arrive(who: Someone, network: FakeNetwork): Source {
  const { nick = 'ann', account, role, channel: name = CHANNEL } = who;
  const channel = who.private ? undefined : network.server.open(name);
  const place = { network, channel: channel && name };
  if (who.isRelayed) {
    const userId = `${network.fold(nick)}/${who.userId ?? BRIDGE}`;
    return { ...place, speaker: { nick, userId, kind: 'relayed' } };
  }

  const userId = who.userId ?? `${nick.toLowerCase()}@${role === 'owner' ? OWNERS_HOST : 'user.test'}`;
  const person = { nick, userId, account };
  // Someone who goes by the bot's nick does not take its place.
  const isApart = network.fold(nick) === network.fold(network.nick);
  if (!isApart) network.server.meet(person);
  const seat = isApart ? undefined : channel?.enter(person);
  if (seat) seat.isActingOp = role === 'op';
  if (role === 'user') seat?.status.delete('o');
  if (who.isVoiced !== undefined) seat?.status[who.isVoiced ? 'add' : 'delete']('v');
  // The people of a test are strangers to one another, unless it gives them one host.
  const host = who.userId === undefined ? userId.replace('@', '.') : undefined;
  const isOperator = channel !== undefined && (seat ? channel.member(nick)?.isOp : role === 'op');
  const needsOwnersMask = role === 'owner' && who.userId !== undefined;
  return { ...place, needsOwnersMask, speaker: { ...person, host, isOperator, kind: who.isBot ? 'bot' : 'person' } };
}

/** Makes someone an owner for the one line that `receive` hands over. A line keeps the rules that it came under. */
export async function asOwner(bot: Bot, { nick, userId }: Speaker, receive: () => unknown): Promise<unknown> {
  // A line that came during a reload would be put off until the mask was gone.
  await bot.registry.paused;
  const { settings, rules, registry } = bot;
  const plugins = registry.instances.map(({ loaded }) => loaded);
  rules.adopt({ ...settings, owners: [...settings.owners, `mask:${nick}!${userId}`] }, plugins);
  try {
    return receive();
  } finally {
    rules.adopt(settings, plugins);
  }
}
