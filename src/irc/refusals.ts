import type { Message } from 'irc-framework';
import type { Fold } from '../grammar/casemap.js';
import { statusOf } from './bouncer.js';
import type { NickKeeper } from './nick.js';

// 422 only says that there is no message of the day.
const ERROR = /^(?!422)([45]\d\d|263|69[6-8]|707|716|74[23]|93[5-9]|9[67]\d|FAIL)$/;
const ONLY_OF_CHAT = /^(404|41[12]|486|531|716)$/;
const NEVER_OF_CHAT = /^(44[13]|467|47[28]|482|69[6-8]|74[23])$/;
/** These name nothing: no text, too long, not registered, no privileges. */
const OF_ANYTHING = /^(41[127]|451|48[14])$/;
const FLOODED = /excess flood|flooding|recvq exceeded/i;

/** Whether the server, or a bouncer on its behalf, says that it has thrown the bot out for sending too much. */
export function isKillForFlooding(message: Message, own: NickKeeper): boolean {
  const { command, nick, params } = message;
  const isFarewell =
    command === 'ERROR' || (command === 'QUIT' && own.is(nick)) || (command === 'KILL' && own.is(params[0] ?? ''));
  return FLOODED.test((isFarewell ? params.at(-1) : statusOf(message)) ?? '');
}

export function isError({ command }: Message): boolean {
  return ERROR.test(command);
}

/** Whether an error with no label could be the answer to this line, which is about these channels and nicks. */
export function mayRefuse(
  { command, params }: Message,
  { line, subjects }: { line: string; subjects: readonly string[] },
  fold: Fold,
): boolean {
  const [asked = ''] = line.split(' ', 1);
  if ((asked === 'PRIVMSG' || asked === 'NOTICE' ? NEVER_OF_CHAT : ONLY_OF_CHAT).test(command)) return false;
  const named = params.slice(command === 'FAIL' ? 0 : 1, -1).map(fold);
  return OF_ANYTHING.test(command) || [asked, ...subjects].some((subject) => named.includes(fold(subject)));
}
