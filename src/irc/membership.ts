import type { Message } from 'irc-framework';
import type { Happening } from '../core/network.js';
import type { Link } from './link.js';

const WHO_TOKEN = '742';

/** A change that plugins hear of, and its channel. */
type Change = [what: Happening, channel?: string];

/** Keeps the roster true to one line from the server. */
export function trackMembership(message: Message, link: Link): Change | undefined {
  const { roster } = link;
  const { command, nick, params } = message;
  const [first = '', second = '', third = ''] = params;
  const isSelf = link.nick.is(nick);
  switch (command) {
    case 'JOIN':
      if (isSelf) {
        roster.enter(first);
        link.userId = `${message.ident}@${message.hostname}`;
        link.replay.noteOwnJoin(link.fold(first), message);
      }
      roster.add(first, nick);
      if (followsAccounts(link)) learnAccounts(message, link, isSelf);
      return [{ type: 'join', event: { isSelf } }, first];
    case 'PART':
      if (isSelf) roster.leave(first);
      else roster.remove(first, nick);
      return [{ type: 'part', event: { isSelf, reason: second } }, first];
    case 'KICK':
      if (link.nick.is(second)) roster.leave(first);
      else roster.remove(first, second);
      return [{ type: 'kick', event: { kicked: second, reason: third } }, first];
    case 'QUIT':
      return [{ type: 'quit', event: { reason: first, channels: roster.move(nick) } }];
    case 'NICK':
      return first ? [{ type: 'nick', event: { newNick: first, channels: roster.move(nick, first) } }] : undefined;
    case 'MODE':
      trackModes(message, link);
      break;
    case 'ACCOUNT':
      if (followsAccounts(link)) roster.setAccount(nick, asAccount(first));
      break;
    case 'CHGHOST':
      if (isSelf) link.userId = `${first}@${second}`;
      break;
    case '396':
      link.userId = second.includes('@') ? second : `${link.userId.split('@')[0]}@${second}`;
      break;
    case '353':
      trackNames(params.at(-2) ?? '', params.at(-1) ?? '', link);
      break;
    case '354':
      if (second === WHO_TOKEN) roster.setAccount(params[6] ?? '', asAccount(params[9]));
  }
  return undefined;
}

/** A tag, where the server sends them, is the whole truth: its absence means logged out. */
export function accountOf(message: Message, link: Link): string | undefined {
  return followsAccounts(link) ? link.roster.accountOf(message.nick) : asAccount(message.tags.account);
}

export function isOperator(channel: string, nick: string, { roster, client }: Link): boolean {
  const modes = roster.modesOf(channel, nick);
  if (!modes) return false;
  const ranks = client.network.options.PREFIX.map(({ mode }) => mode);
  return ranks.slice(0, ranks.indexOf('o') + 1).some((mode) => modes.includes(mode));
}

/** Without account-notify a logout would go unseen, so then nobody has an account. */
function followsAccounts({ client: { network } }: Link): boolean {
  return !network.cap.isEnabled('account-tag') && network.cap.isEnabled('account-notify');
}

function learnAccounts({ nick, params }: Message, link: Link, isSelf: boolean): void {
  const { cap, options } = link.client.network;
  if (!isSelf && cap.isEnabled('extended-join')) link.roster.setAccount(nick, asAccount(params[1]));
  // Single users wait in a bounded lane, since anyone can make joins.
  else if (options.WHOX)
    void link.queue.add(isSelf ? `who ${params[0]}` : 'who', [
      `WHO ${isSelf ? params[0] : nick} %tcuhsnfdaor,${WHO_TOKEN}`,
    ]);
}

function asAccount(value: string | undefined): string | undefined {
  return !value || value === '*' || value === '0' ? undefined : value;
}

function trackModes({ params: [channel = '', modes, ...values] }: Message, { client, roster }: Link): void {
  for (const { mode, param } of client.command_handler.parseModeList(modes, values)) {
    const isStatus = client.network.options.PREFIX.some((prefix) => prefix.mode === mode[1]);
    if (isStatus && param) roster.setMode(channel, param, mode.charAt(1), mode.startsWith('+'));
  }
}

function trackNames(channel: string, names: string, { client, roster }: Link): void {
  const modeOf = new Map(client.network.options.PREFIX.map(({ symbol, mode }) => [symbol, mode]));
  for (const entry of names.split(' ').filter(Boolean)) {
    let modes = '';
    for (let mode; (mode = modeOf.get(entry.charAt(modes.length)));) modes += mode;
    roster.add(channel, entry.slice(modes.length).replace(/!.*/, ''), modes);
  }
}
