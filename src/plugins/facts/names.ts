// Which fact a user means.
import { UserError, type Context } from '../../api.js';
import { quote } from '../../base/phrases.js';
import { nameFold } from '../../grammar/casemap.js';
import { keyIn, nameFrom, plainName, withoutPunctuation, type Kind } from '../shared/made-up.js';

/** An import may bring longer names than `learn` takes. */
export const MAX_NAME_LENGTH = 200;
const foldChannel = nameFold('rfc1459');

export const FACTS: Kind = {
  plugin: 'facts',
  noun: 'fact',
  nouns: 'facts',
  name: {
    pattern: /^(?=.{1,80}$)\p{L}[\p{L}\p{M}\p{N}_+#.?'’-]*(?: (?!#)[\p{L}\p{M}\p{N}_+#.?'’-]+)*$/u,
    rule: "a letter, then letters, digits, spaces or _+#.?'-, up to 80 characters",
  },
};

interface Names {
  has(name: string): boolean;
}

/** Where imported channels disagreed on a name, each later one has its answer under this name. */
export function channelsOwn(name: string, channel: string): string {
  return `${name} ${foldChannel(channel)}`;
}

/** The name that was typed as it is stored, or would be. */
export function keyOf(typed: string, names: Names, ctx: Context): string {
  const exact = plainName(typed);
  return keyHere(names.has(exact) ? exact : nameFrom(typed.replace(/^["“](.+)["”]$/s, '$1'), ctx), names, ctx);
}

/** The longest name that a line begins with: `git rebase` before `git`. */
export function nameAtStart(line: string, names: Names, ctx: Context): string | undefined {
  const words = plainName(line.slice(0, 2 * MAX_NAME_LENGTH)).split(' ');
  for (let count = words.length; count > 0; count--) {
    const key = keyHere(words.slice(0, count).join(' '), names, ctx);
    if (names.has(key)) return key;
  }
  return undefined;
}

function keyHere(name: string, names: Names, { channel }: Context): string {
  const own = channel && channelsOwn(withoutPunctuation(name), channel);
  return own && names.has(own) ? own : keyIn(names, name);
}

/** Reads `name = text` or `name is text`. Quotes may mark where the name ends. */
export function parseLesson(line: string): { typed: string; text: string } {
  const lesson = line.trim();
  const [, quoted, afterQuoted] = /^["“]([^"“”]+)["”]\s*(?:=|(?:is|are)\s)(.*)$/is.exec(lesson) ?? [];
  const [typed, text] = quoted ? [quoted, afterQuoted] : cut(lesson);
  if (typed?.trim() && text?.trim()) return { typed: typed.trim(), text: text.trim() };
  throw new UserError(`${quote(line)} needs a name, = and a text. Usage: learn <name> = <text>`);
}

function cut(lesson: string): (string | undefined)[] {
  const sign = lesson.indexOf('=');
  const verb = /\s(?:is|are)\s/i.exec(lesson);
  if (!verb || (sign >= 0 && sign < verb.index)) return sign < 0 ? [] : [lesson.slice(0, sign), lesson.slice(sign + 1)];
  const [beforeVerb, beforeSign] = [lesson.slice(0, verb.index).trim(), lesson.slice(0, sign).trim()];
  if (
    sign >= 0 &&
    /\s=(\s|$)/.test(lesson.slice(sign - 1, sign + 2)) &&
    FACTS.name.pattern.test(plainName(beforeSign))
  ) {
    throw new UserError(`Is the name ${quote(beforeVerb)} or ${quote(beforeSign)}? Put it in quotes.`);
  }
  return [beforeVerb, lesson.slice(verb.index + verb[0].length)];
}
