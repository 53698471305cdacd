import { arg } from '../../api.js';
import { asNick } from '../../grammar/address.js';
import { addressee } from './people.js';

/** A typed name as the nick that its bearer has here: someone behind a bridge may be `Erin Oak`. */
export function nickFrom(typed: string): string {
  return addressee.parse({ typed: [asNick(typed.replace(/^["“<](.*)["”>]$/, '$1')) || typed], piped: [] }, 'nick');
}

/** All the rest of the line as one name. */
export const wholeName = arg.text({ max: 200 }).map(nickFrom);

/** Takes a name of several words off the start of a text, if someone is known by it. */
export function splitLongName(
  text: string,
  isKnown: (nick: string) => boolean,
): [nick: string, rest: string] | undefined {
  for (const more of [3, 2, 1]) {
    const [typed] = new RegExp(String.raw`^\S+(?: +\S+){${more}}`).exec(text) ?? [];
    const nick = typed && asNick(typed.replace(/[:,]$/, ''));
    if (nick && isKnown(nick)) return [nick, text.slice(typed.length).trim()];
  }
  return undefined;
}
