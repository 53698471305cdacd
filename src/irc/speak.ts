import type { Place } from '../contract/context.js';
import { cutToFit } from '../base/fit.js';
import type { Link } from './link.js';

const LINE_BYTES = 512;
// A server may give the bot a new host or nick while a line waits, so there is always room for long ones.
const USER_ID_BYTES = 11 + 1 + 64;
const NICK_BYTES = 9;
const NICK = /^[^\s,*?!@#&+%~$:\p{Cc}][^\s,*?!@\p{Cc}]{0,63}$/u;

/** Whom a message to this place goes to. Absent unless it is one nick, or one channel that the bot is in. */
export function targetOf({ channel, nick }: Place, link: Link): string | undefined {
  if (channel === undefined) return NICK.test(nick ?? '') ? nick : undefined;
  return link.roster.isIn(channel) ? channel : undefined;
}

/** The bytes left for text once the server has put the bot's address in front. */
export function roomFor(target: string, nicks: readonly string[], userId: string): number {
  const nick = Math.max(NICK_BYTES, ...nicks.map((one) => Buffer.byteLength(one)));
  const address = nick + Math.max(USER_ID_BYTES, Buffer.byteLength(userId));
  return Math.max(64, LINE_BYTES - address - Buffer.byteLength(`:! PRIVMSG ${target} :\r\n`));
}

/** Text as it may go out: never a CTCP, never empty, and never more than fits. */
export function toChatLines(lines: readonly string[], room: number): string[] {
  return lines.flatMap((line) => {
    const pieces: string[] = [];
    for (let rest = line.replace(/[\0\x01]/g, '').replace(/[\r\n]/g, ' ') || ' '; rest;) {
      const [head, tail] = cutToFit(rest, room);
      pieces.push(head);
      rest = tail;
    }
    return pieces;
  });
}
