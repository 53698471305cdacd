import type { Message } from 'irc-framework';
import { clip } from '../base/phrases.js';
import type { Chat, Happening, Incoming } from '../core/network.js';
import { parseRelayed, stripFormatting } from '../grammar/address.js';
import type { Link } from './link.js';
import { trackMembership } from './membership.js';
import { stampOf } from './replay.js';
import type { Session } from './session.js';
import { behindBridge, confirmed, isInDoubt, isRelay, isRelayedByServer, speakerOf } from './speaker.js';

const VERSION = 'Eggnog IRC bot';

export interface Heard extends Pick<Incoming, 'speaker' | 'channel' | 'what'> {
  /** The server has to confirm the speaker's rights first. */
  isDoubted?: boolean;
}

/** Turns a line from the server into what the core understands. `history` is chat from before the bot came. */
export function hear(message: Message, link: Link, relays: readonly string[]): Heard | 'history' | undefined {
  if (message.command === 'PRIVMSG' || message.command === 'NOTICE') return hearChat(message, link, relays);
  const { session, replay } = link;
  const { command, nick, params } = message;
  // Some servers put the new host in front of a CHGHOST.
  const hasLapsed = command !== 'CHGHOST' && lapses(message, session);
  if (command === 'JOIN' && session.nick.is(nick)) replay.noteOwnJoin(session.features.fold(params[0] ?? ''), message);
  const before = speakerOf(message, undefined, session);
  const [what, channel] = trackMembership(message, session) ?? [];
  // It may be only their host that has changed, unannounced.
  if (hasLapsed && command !== 'QUIT')
    void confirmed({ ...before, nick: (command === 'NICK' && params[0]) || nick }, undefined, session);
  if (!what) return undefined;
  // One who has left, or taken another nick, is no longer in the roster under this one.
  const after = speakerOf(message, channel, session);
  const speaker = session.roster.user(nick) ? after : { ...after, account: before.account };
  return { what, channel, speaker };
}

/** Whether a status or an account has just lapsed, because the nick has turned up with another `user@host`. */
function lapses({ nick, ident, hostname }: Message, session: Session): boolean {
  const user = ident && hostname ? session.roster.user(nick) : undefined;
  const userId = `${ident}@${hostname}`;
  if (!user || user.userId === userId) return false;
  if (session.nick.is(nick)) session.noteNewHost(nick, userId);
  return session.roster.identify(user, userId);
}

function hearChat(
  message: Message,
  { session, replay }: Link,
  relays: readonly string[],
): Heard | 'history' | undefined {
  const [target, text] = message.params;
  // The bot's own lines are passed on when they are sent, not when a server echoes them.
  if (!target || !text || !message.nick || session.nick.is(message.nick)) return undefined;
  const audience = audienceOf(target, message.command, session);
  if (!audience) return undefined;
  const { channel, asideIn } = audience;
  const meantFor = channel ?? asideIn;
  if (message.tags.time && replay.isStale(message, meantFor && session.features.fold(meantFor))) return 'history';

  const hasLapsed = lapses(message, session);
  const speaker = speakerOf(message, channel, session);
  const at = message.tags.time ? stampOf(message) || undefined : undefined;
  const what = happeningOf(message, { text, at, isAside: asideIn !== undefined }, session);
  if (channel && isRelayedByServer(message, session)) {
    return { speaker: behindBridge(speaker.nick, speaker, session), channel, what };
  }
  if (relays.length === 0 || !isRelay(speaker, relays, session)) {
    return { speaker, channel, what, isDoubted: hasLapsed || isInDoubt(speaker, channel, session) };
  }
  const relayed = what.type === 'message' && channel ? parseRelayed(stripFormatting(text)) : undefined;
  if (!relayed) return { speaker: { ...speaker, kind: 'bridge' }, channel, what };
  return {
    speaker: behindBridge(relayed.nick, speaker, session),
    channel,
    what: { type: 'message', text: relayed.text, at },
  };
}

/** A channel, its operators (`@#channel`), or with neither the bot alone. A broadcast is none of these. */
function audienceOf(
  target: string,
  command: string,
  session: Session,
): { channel?: string; asideIn?: string } | undefined {
  const { roster, nick, features } = session;
  if (roster.isIn(target)) return { channel: target };
  if (nick.is(target)) return {};
  const asideIn = features.channelOfAside(target);
  if (asideIn) return { asideIn };
  if (command !== 'PRIVMSG' || !features.isChannel(target)) return undefined;
  // A bouncer may have put the bot there before it was listening.
  roster.enter(target, features.hasAuditoriums);
  if (session.isBouncer) session.survey.askAfresh(target);
  return { channel: target };
}

function happeningOf(
  { command, nick }: Message,
  { text, at, isAside }: Omit<Chat, 'type'>,
  { queue }: Session,
): Happening {
  if (command === 'NOTICE') return { type: 'notice', text, at };
  if (!text.startsWith('\x01')) return { type: 'message', text, at, isAside };
  const [word = '', ...words] = text.replaceAll('\x01', '').split(' ');
  const [request, rest] = [word.toUpperCase(), words.join(' ')];
  if (request === 'ACTION') return { type: 'action', text: rest, at };
  const answer = request === 'VERSION' ? VERSION : request === 'PING' ? clip(rest, 64) : undefined;
  const line = `NOTICE ${nick} :\x01${`${request} ${answer}`.trim()}\x01`;
  // One lane for all of them, so that a crowd's requests cannot push replies aside.
  return { type: 'ctcp', answer: () => void (answer !== undefined && queue.add('ctcp', [line])) };
}
