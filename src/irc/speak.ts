import { cutToFit } from '../base/fit.js';
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import type { Place } from '../contract/context.js';
import type { Delivery } from '../core/network.js';
import type { Answer, Question } from './answers.js';
import type { Session } from './session.js';

const LINE_BYTES = 512;
// A server may give the bot a new host or nick while a line waits, so there is always room for long ones.
const USER_ID_BYTES = 11 + 1 + 64;
const NICK_BYTES = 9;
const ACTION_BYTES = '\x01ACTION \x01'.length;
const NICK = /^[^\s,*?!@#&+%~$:\p{Cc}][^\s,*?!@\p{Cc}]{0,63}$/u;
// The echo of a line to someone on another server may come from there.
const ECHO_GRACE_MS = 5000;
// The fence behind a delivery's last line serves the others too, unless that line is slow to get its turn.
const LAST_LINE_MS = 10_000;

/** Says a delivery. Resolves to the texts as they went out, or to nothing if not all of them did. */
export async function speak(delivery: Delivery, session: Session): Promise<string[] | undefined> {
  const { place, lines, asker, host, as, needsProof } = delivery;
  const target = session.isReady && targetOf(place, session);
  if (!target) return undefined;
  const texts = toChatLines(lines, session.roomFor(target) - (as === 'action' ? ACTION_BYTES : 0));
  const command = as === 'notice' ? 'NOTICE' : 'PRIVMSG';
  const wire = texts.map((text) => `${command} ${target} :${as === 'action' ? `\x01ACTION ${text}\x01` : text}`);
  if (!needsProof) return (await session.queue.add(asker, wire, { host })) ? texts : undefined;

  // A bouncer makes up its echo, whatever the server says.
  const isEchoed = session.caps.isEnabled('echo-message') && !session.isBouncer;
  const questions = wire.map((line, at) => (): Question => {
    const proof = isEchoed ? echoOf(line, target, session) : { fenceAfterMs: at < wire.length - 1 ? LAST_LINE_MS : 0 };
    return { line, subjects: [target], ...proof };
  });
  const answers = await session.answers.askAll(asker, questions, { host });
  const isTaken = ({ end, refusals }: Answer): boolean =>
    end === (isEchoed ? 'answered' : 'silent') && refusals.length === 0;
  return answers.length > 0 && answers.every(isTaken) ? texts : undefined;
}

function echoOf(line: string, target: string, { nick, features }: Session): Pick<Question, 'hear' | 'graceMs'> {
  const isEcho: Question['hear'] = ({ command, nick: from, tags, params: [to = '', text = ''] }) => {
    if (!nick.is(from) || !line.startsWith(`${command} `) || features.fold(to) !== features.fold(target))
      return undefined;
    // With no label, the text tells it from the echo of an ordinary reply. A server may strip colours and spaces.
    return tags.label !== undefined || tags.batch !== undefined || gist(line).endsWith(gist(text)) ? 'last' : undefined;
  };
  return { hear: isEcho, graceMs: ECHO_GRACE_MS };
}

function gist(text: string): string {
  return text.replace(/\P{L}/gu, '');
}

/** Whom a message to this place goes to. Absent unless it is one nick, or one channel that the bot is in. */
function targetOf({ channel, nick }: Place, { roster }: Session): string | undefined {
  if (channel === undefined) return isTargetNick(nick ?? '') ? nick : undefined;
  return roster.isIn(channel) ? channel : undefined;
}

/** Whether a server would take this for one user, and for nothing more. */
export function isTargetNick(text: string): boolean {
  return NICK.test(text);
}

export function checkNick(text: string): void {
  if (!isTargetNick(text)) throw new UserError(`${quote(text)} is not a nick.`);
}

/** The bytes left for text once the server has put the bot's address in front. */
export function roomFor(target: string, nicks: readonly string[], userId: string): number {
  const nick = Math.max(NICK_BYTES, ...nicks.map((one) => Buffer.byteLength(one)));
  const address = nick + Math.max(USER_ID_BYTES, Buffer.byteLength(userId));
  return Math.max(64, LINE_BYTES - address - Buffer.byteLength(`:! PRIVMSG ${target} :\r\n`));
}

/** One line, and no CTCP. */
export function asPlainText(text: string): string {
  return text.replace(/[\0\x01]/g, '').replace(/[\r\n]/g, ' ');
}

/** Text as it may go out: plain, never empty, and never more than fits. */
function toChatLines(lines: readonly string[], room: number): string[] {
  return lines.flatMap((line) => {
    const pieces: string[] = [];
    for (let rest = asPlainText(line) || ' '; rest;) {
      const [head, tail] = cutToFit(rest, room);
      pieces.push(head);
      rest = tail;
    }
    return pieces;
  });
}

/** A command and its parameters as a line, in which each is still exactly one parameter. */
export function toRawLine([command = '', ...params]: readonly string[]): string {
  if (!/^[a-z]{1,30}$/i.test(command)) throw new UserError(`${quote(command)} is not an IRC command.`);
  const isChat = /^(PRIVMSG|NOTICE)$/i.test(command);
  const words = params.map(asPlainText).map((param, at) => {
    const isWord = /^[^ :][^ ]*$/.test(param);
    if (at === params.length - 1) return isWord && !(isChat && at > 0) ? param : `:${param}`;
    if (isWord) return param;
    throw new UserError(`Only the last parameter may be empty, hold a space or start with a colon: ${quote(param)}`);
  });
  const line = [command.toUpperCase(), ...words].join(' ');
  if (Buffer.byteLength(line) > LINE_BYTES - 2) throw new UserError(`An IRC line has at most ${LINE_BYTES - 2} bytes.`);
  return line;
}
