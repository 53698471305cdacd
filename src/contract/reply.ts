import { plural } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

/** The most that one reply, or one stage of a pipe, may hold. */
export const OUTPUT_LIMITS = { lines: 200_000, characters: 4_000_000 } as const;

/** Lines whose layout matters: each is sent on a line of its own, with no nick in front. */
export interface Block {
  kind: 'block';
  lines: readonly string[];
}

/** A reply in the one form that pipes, filters and the pager work on. */
export interface Output {
  kind: 'list' | 'block';
  lines: readonly string[];
  /** The rest of an earlier reply, which has been through the filters. */
  continued?: boolean;
}

/** What a command or hook answers with. The items of a list share lines on IRC. */
export type Reply = string | readonly string[] | Output | undefined | void;

export function block(lines: string | readonly string[]): Block {
  return { kind: 'block', lines: typeof lines === 'string' ? [lines] : lines };
}

/** Checks what a plugin returned, and splits it so that no line holds a line break. */
export function toOutput(reply: unknown): Output {
  if (reply === undefined || reply === null || reply === '') return { kind: 'list', lines: [] };
  if (isOutput(reply)) return reply.continued ? reply : { kind: reply.kind, lines: toLines(reply.lines) };
  return { kind: 'list', lines: toLines(Array.isArray(reply) ? reply : [reply]) };
}

function isOutput(reply: object): reply is Output {
  return typeof reply === 'object' && 'kind' in reply && 'lines' in reply && Array.isArray(reply.lines);
}

function toLines(items: readonly unknown[]): string[] {
  const lines: string[] = [];
  let characters = -1;
  for (const item of items) {
    if (typeof item !== 'string' && typeof item !== 'number' && typeof item !== 'bigint') {
      throw new TypeError(`A reply is a string, a list of strings or a block, but this one holds: ${typeof item}.`);
    }
    const text = String(item);
    characters += text.length + 1;
    if (characters > OUTPUT_LIMITS.characters) throw tooLarge(plural(OUTPUT_LIMITS.characters, 'character'));
    if (!/[\r\n]/.test(text)) lines.push(text);
    else for (const line of text.split(/\r\n?|\n/, OUTPUT_LIMITS.lines + 1)) lines.push(line);
    if (lines.length > OUTPUT_LIMITS.lines) throw tooLarge(plural(OUTPUT_LIMITS.lines, 'line'));
  }
  return lines;
}

function tooLarge(limit: string): UserError {
  return new UserError(`That is too large: a reply or a pipe holds at most ${limit}.`);
}
