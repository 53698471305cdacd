import type { Message } from 'irc-framework';
import type { Happening } from '../core/network.js';
import type { Session } from './session.js';

/** A change that plugins hear of, and its channel. */
type Change = [what: Happening, channel?: string];

/** Keeps the roster true to something that a user or the server has done. */
export function trackMembership(message: Message, session: Session): Change | undefined {
  const { roster } = session;
  const { command, nick, params } = message;
  const [first = '', second = '', third = ''] = params;
  const isSelf = session.nick.is(nick);
  switch (command) {
    case 'JOIN':
      if (!nick || !session.features.isChannel(first)) break;
      trackJoin(message, isSelf, session);
      return [{ type: 'join', event: { isSelf } }, first];
    case 'PART':
      if (isSelf) roster.leave(first);
      else roster.remove(first, nick);
      return [{ type: 'part', event: { isSelf, reason: second } }, first];
    case 'KICK':
      if (session.nick.is(second)) roster.leave(first);
      else roster.remove(first, second);
      return [{ type: 'kick', event: { kicked: second, reason: third } }, first];
    case 'QUIT':
      return [{ type: 'quit', event: { reason: first, channels: roster.quit(nick) } }];
    case 'NICK':
      return first ? [{ type: 'nick', event: { newNick: first, channels: roster.rename(nick, first) } }] : undefined;
    case 'MODE':
      return trackModes(params, session);
    case 'TOPIC': {
      const channel = roster.channel(first);
      if (channel) channel.topic = second;
      return channel && [{ type: 'topic', event: { text: second } }, first];
    }
    case 'INVITE':
      // With invite-notify, the invitations of others are shown too.
      return session.nick.is(first) && second ? [{ type: 'invite', event: { channel: second } }] : undefined;
    case 'ACCOUNT':
      session.noteAccount(nick, first);
      break;
    case 'CHGHOST':
      if (second) session.noteNewHost(nick, `${first}@${second}`);
      break;
    case '396':
      if (second) session.noteNewHost(session.nick.current, withHost(session.userId, second));
  }
  return undefined;
}

function trackJoin(message: Message, isSelf: boolean, session: Session): void {
  const { roster, features, caps } = session;
  const { nick, params, tags } = message;
  const [channel = '', account] = params;
  const userId = session.userIdOf(message);
  if (isSelf) {
    roster.enter(channel, features.hasAuditoriums);
    session.userId = userId;
  }
  // Whoever had this nick in an auditorium may have left unseen.
  if ([...(roster.user(nick)?.seats.keys() ?? [])].every(({ hidesMembers }) => hidesMembers !== 'no'))
    session.noteAccount(nick, undefined);
  const user = roster.add(channel, nick);
  if (!user) return;
  user.userId = userId;
  if (caps.isEnabled('extended-join') && account !== undefined) session.noteAccount(nick, account);
  else if (caps.isEnabled('account-tag')) session.noteAccount(nick, tags.account);
  else if (!isSelf) session.survey.askAccountOf(nick);
}

function trackModes([name = '', ...words]: readonly string[], session: Session): Change | undefined {
  const { roster, features } = session;
  const channel = roster.channel(name);
  const changes = features.parseModes(words);
  if (!channel || changes.length === 0) return undefined;
  for (const { mode, target } of changes) {
    const letter = mode.charAt(1);
    if (target && features.kindOf(letter) === 'status') roster.setMode(name, target, letter, mode.startsWith('+'));
    else if (mode === '+u') channel.hidesMembers = features.makesAuditorium(letter) ? 'yes' : 'no';
    else if (mode === '-u' && channel.hidesMembers !== 'no') session.survey.askAfresh(name);
  }
  return [{ type: 'mode', event: { changes } }, name];
}

/** Some servers name the new host alone. */
function withHost(userId: string, host: string): string {
  return host.includes('@') ? host : `${userId.split('@')[0]}@${host}`;
}
