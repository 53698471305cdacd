import { BoundedMap, type Member } from '../../api.js';
import { matchesIdentity } from '../../grammar/identity.js';
import { dialectOf } from './bans/dialect.js';
import { entriesOf } from './bans/ledger.js';
import { hits } from './bans/match.js';
import { foldIn, keyOf, optionsOf, perChannelState, roomOf, type Channel } from './channel.js';
import { strikesOf } from './guards/conduct.js';
import { isRaid } from './guards/raid.js';
import { asOperator } from './rank.js';
import { record, recordProblem } from './record.js';

// Modes go ahead of chat, so someone who joins over and over must not get one each time.
const LIMIT = { times: 3, withinMs: 60_000 };
const ANYONE = { nick: '', userId: undefined, account: undefined };

const welcomedOf = perChannelState(() => new BoundedMap<string, number[]>(2000));

/** Gives these members what `autoOp` and `autoVoice` hold for them. */
export async function welcome(members: readonly Member[], channel: Channel): Promise<void> {
  const owed = members.filter((member) => modeOwed(member, channel) && isWithinLimit(member, channel));
  if (owed.length === 0) return;
  await asOperator(channel, (room) =>
    Promise.all(
      owed.map(async ({ nick }) => {
        // The nick may have changed hands during the wait for ChanServ.
        const member = room.member(nick);
        const mode = member && modeOwed(member, channel);
        if (!mode) return;
        await room.setMode(mode, nick);
        record(channel, `I ${mode === '+o' ? 'opped' : 'voiced'} ${nick}, who is on the list`);
      }),
    ),
  ).catch((error: unknown) => recordProblem(channel, 'I could not voice or op someone on the list', error));
}

function modeOwed(member: Member, channel: Channel): '+o' | '+v' | undefined {
  const { autoOp, autoVoice } = optionsOf(channel);
  const { nick, userId, account, isOp, isVoiced } = member;
  if (isOp || userId === undefined || autoOp.length + autoVoice.length === 0) return undefined;
  const [room, identity] = [roomOf(channel), { mask: `${nick}!${userId}`, account }];
  const fold = foldIn(room);
  const isIn = (list: readonly string[]): boolean => list.some((pattern) => matchesIdentity(pattern, identity, fold));
  const mode = isIn(autoOp) ? '+o' : !isVoiced && isIn(autoVoice) ? '+v' : undefined;
  if (!mode || nick === room.self.nick) return undefined;
  // Either status would undo a quiet, and put them beyond the guards.
  if (mode === '+v' && (isRaid(channel) || strikesOf(member, channel) > 0)) return undefined;
  return isQuieted(member, channel) ? undefined : mode;
}

/** A quiet of everyone does not count: voices are how such a channel lets people speak. */
function isQuieted(member: Member, channel: Channel): boolean {
  const dialect = dialectOf(roomOf(channel));
  return entriesOf(channel).some(
    ({ kind, mask }) => kind === 'quiet' && hits(mask, member, dialect) && !hits(mask, ANYONE, dialect),
  );
}

function isWithinLimit(member: Member, channel: Channel): boolean {
  const [welcomed, now] = [welcomedOf(channel), channel.plugin.now()];
  const times = (welcomed.get(keyOf(member)) ?? []).filter((at) => now - at < LIMIT.withinMs);
  if (times.length >= LIMIT.times) return false;
  welcomed.set(keyOf(member), [...times, now]);
  return true;
}
