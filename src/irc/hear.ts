import type { Message } from 'irc-framework';
import type { Happening, Incoming, Speaker } from '../core/network.js';
import { parseRelayed, stripFormatting } from '../grammar/address.js';
import { matchesIdentity } from '../grammar/identity.js';
import { clip } from '../base/phrases.js';
import type { Link } from './link.js';
import { accountOf, isOperator, trackMembership } from './membership.js';

const VERSION = 'Eggnog IRC bot';

type Heard = Omit<Incoming, 'network'>;

/** Turns a line from the server into what the core understands, if it is anything to the core. */
export function hear(message: Message, link: Link, relays: readonly string[]): Heard | undefined {
  if (message.command === 'PRIVMSG' || message.command === 'NOTICE') return hearChat(message, link, relays);
  const [what, channel] = trackMembership(message, link) ?? [];
  return what && { what, channel, speaker: speakerOf(message, channel, link) };
}

function hearChat(message: Message, link: Link, relays: readonly string[]): Heard | undefined {
  const [target, text] = message.params;
  // The bot's own lines are passed on when they are sent, not when a server echoes them.
  if (!target || !text || !message.nick || link.nick.is(message.nick)) return undefined;
  const audience = audienceOf(target, message.command, link);
  if (!audience) return undefined;
  const { channel, asideIn } = audience;
  const [meantFor, isAside] = [channel ?? asideIn, asideIn !== undefined];
  if (message.tags.time && link.replay.isStale(message, meantFor && link.fold(meantFor))) return undefined;

  const speaker = speakerOf(message, channel, link);
  const what = happeningOf(message, text, isAside, link);
  if (relays.length === 0 || !isRelay(speaker, relays, link)) return { speaker, channel, what };
  const relayed = what.type === 'message' && channel ? parseRelayed(stripFormatting(text)) : undefined;
  if (!relayed) return { speaker: { ...speaker, kind: 'bot' }, channel, what };
  const { nick } = relayed;
  const userId = `${link.fold(nick)}/${speaker.userId}`;
  return { speaker: { nick, userId, kind: 'relayed' }, channel, what: { type: 'message', text: relayed.text } };
}

/** A channel, its operators (`@#channel`), or with neither the bot alone. A broadcast is none of these. */
function audienceOf(
  target: string,
  command: string,
  { roster, nick, client }: Link,
): { channel?: string; asideIn?: string } | undefined {
  if (roster.isIn(target)) return { channel: target };
  if (nick.is(target)) return {};
  const asideIn = client.network.extractTargetGroup(target)?.target;
  if (asideIn && client.network.isChannelName(asideIn)) return { asideIn };
  if (command !== 'PRIVMSG' || !client.network.isChannelName(target)) return undefined;
  // A bouncer may have put the bot there before it was listening.
  roster.enter(target);
  return { channel: target };
}

function happeningOf({ command, nick }: Message, text: string, isAside: boolean, link: Link): Happening {
  if (command === 'NOTICE') return { type: 'notice', text };
  if (!text.startsWith('\x01')) return { type: 'message', text, isAside };
  const [word = '', ...words] = text.replaceAll('\x01', '').split(' ');
  const [request, rest] = [word.toUpperCase(), words.join(' ')];
  if (request === 'ACTION') return { type: 'action', text: rest };
  const answer = request === 'VERSION' ? VERSION : request === 'PING' ? clip(rest, 64) : undefined;
  const line = `NOTICE ${nick} :\x01${`${request} ${answer}`.trim()}\x01`;
  // One lane for all of them, so that a crowd's requests cannot push replies aside.
  return { type: 'ctcp', answer: () => void (answer !== undefined && link.queue.add('ctcp', [line])) };
}

function speakerOf(message: Message, channel: string | undefined, link: Link): Speaker {
  const { nick, ident, hostname, tags } = message;
  const isBot = tags.bot !== undefined || tags['draft/bot'] !== undefined || tags['inspircd.org/bot'] !== undefined;
  return {
    nick,
    userId: `${ident}@${hostname}`,
    account: accountOf(message, link),
    isOperator: channel !== undefined && isOperator(channel, nick, link),
    kind: link.nick.is(nick) ? 'self' : isBot ? 'bot' : 'person',
  };
}

function isRelay({ nick, userId, account }: Speaker, relays: readonly string[], { fold }: Link): boolean {
  return relays.some((pattern) => matchesIdentity(pattern, { mask: `${nick}!${userId}`, account }, fold));
}
