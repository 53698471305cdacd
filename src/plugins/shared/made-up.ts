// What facts and aliases have in common: users make them up, and they answer as commands.
import { didYouMean, UserError, type Context, type Table } from '../../api.js';
import { plural, quote, withCommas } from '../../base/phrases.js';
import { isCaller } from './people.js';

const MAX_NAME_LENGTH = 40;
const NAME = new RegExp(`^\\p{L}[\\p{L}\\p{M}\\p{N}_+#.?-]{0,${MAX_NAME_LENGTH - 1}}$`, 'u');

export interface MadeUp {
  /** From `personOf`. */
  author: string;
}

export interface Kind {
  plugin: string;
  noun: string;
  nouns: string;
  maxEach: number;
  maxInAll: number;
}

/** A name as it is stored, whether or not it was typed with the prefix. */
export function nameFrom(typed: string, { bot: { prefix } }: Context): string {
  const isPrefixed = typed.startsWith(prefix) && !/^\p{L}/u.test(prefix);
  return (isPrefixed ? typed.slice(prefix.length) : typed).toLowerCase().normalize();
}

/** Reads `name = body`. */
export function parseDefinition(text: string): { typed: string; body: string } | undefined {
  const [, typed, body] = /^([^\s=]+)\s*=\s*(\S.*)$/s.exec(text.trim()) ?? [];
  return typed && body ? { typed, body } : undefined;
}

export function lookUp<T>(name: string, table: Table<T>, { noun }: Kind): T {
  const found = table.get(name);
  if (found) return found;
  throw new UserError(`There is no ${noun} ${quote(name)}.${didYouMean(name, table.keys())}`);
}

/** Refuses a name that could not be called, or that something else answers to. */
export function checkName(name: string, { plugin }: Kind, ctx: Context): void {
  if (!NAME.test(name)) {
    const rule = `a letter, then letters, digits or _+#.?-, up to ${MAX_NAME_LENGTH} characters`;
    throw new UserError(`${quote(name)} cannot be a name. A name is ${rule}.`);
  }
  const provider = ctx.pipeline.providerOf(name);
  if (ctx.bot.command(name) || (provider && provider !== plugin)) {
    throw new UserError(`${quote(name)} is already a command, from the plugin ${provider}. Choose another name.`);
  }
}

/** Refuses one more past the limits. Owners are held only to the limit on all. */
export function checkRoom(name: string, table: Table<MadeUp>, kind: Kind, ctx: Context): void {
  const { noun, nouns, maxEach, maxInAll } = kind;
  if (!table.has(name) && table.size >= maxInAll) {
    throw new UserError(`I keep ${plural(maxInAll, noun, nouns)} already, which is the limit.`);
  }
  if (ctx.role === 'owner') return;
  const theirs = [...table.entries()].filter(([other, { author }]) => other !== name && isCaller(author, ctx));
  if (theirs.length >= maxEach) throw new UserError(`You have ${plural(maxEach, noun, nouns)}, which is the limit.`);
}

/** For `help`. */
export function describeLimits({ noun, nouns, maxEach, maxInAll }: Kind): string {
  return `${plural(maxEach, noun, nouns)} for each user, ${withCommas(maxInAll)} in all`;
}
