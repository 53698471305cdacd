import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import type { Person, Room } from '../contract/room.js';
import type { SimulatedChannel } from './channel.js';

interface Server {
  readonly around: { self(): Person };
  readonly rules: { kindOf(letter: string): string | undefined };
  supports(token: string): string | undefined;
  request(words: readonly string[]): void;
}

/** A simulated channel as a plugin sees it. */
export function roomIn(channel: SimulatedChannel, server: Server): Room {
  const { name } = channel;
  return {
    name,
    get topic() {
      return channel.topic;
    },
    get members() {
      return channel.members;
    },
    get self() {
      const { nick, userId, account } = server.around.self();
      return channel.member(nick) ?? { nick, userId, account, isOp: false, isVoiced: false };
    },
    member: (nick) => channel.member(nick),
    supports: (token) => server.supports(token),
    setTopic: (text) => later(() => server.request(['TOPIC', name, oneLine(text)])),
    kick: (nick, reason) =>
      later(() => server.request(['KICK', name, oneWord(nick), ...(reason ? [oneLine(reason)] : [])])),
    invite: (nick) => later(() => server.request(['INVITE', oneWord(nick), name])),
    setMode: (mode, target) =>
      later(() => {
        if (!/^[+-][a-z]$/i.test(mode)) throw new UserError(`${quote(mode)} is not one mode, such as +o or -b.`);
        server.request(['MODE', name, mode, ...(target === undefined ? [] : [oneWord(target)])]);
      }),
    list: (mode) =>
      later(() => {
        const letter = mode.replace(/^\+/, '');
        if (letter.length === 1 && server.rules.kindOf(letter) === 'list') return channel.list(letter);
        throw new UserError(`This server has no list ${quote(mode)}.`);
      }),
  };
}

/** The words as they would stand on the wire. */
export function toLine(words: readonly string[]): string {
  const last = oneLine(words.at(-1) ?? '');
  if (!/^([a-z]+|\d{3})$/i.test(words[0] ?? '')) throw new UserError('A raw line starts with its command.');
  return [...words.slice(0, -1).map(oneWord), /^$|^:| /.test(last) ? `:${last}` : last].join(' ');
}

/** No server answers at once, so a plugin that forgets to wait fails here too. */
function later<T>(answer: () => T): Promise<T> {
  return Promise.resolve().then(answer);
}

function oneWord(text: string): string {
  if (/^[^\s:\p{Cc}][^\s\p{Cc}]*$/u.test(text)) return text;
  throw new UserError(`${quote(text)} is not one word.`);
}

function oneLine(text: string): string {
  return text.replace(/[\0\x01]/g, '').replace(/[\r\n]+/g, ' ');
}
