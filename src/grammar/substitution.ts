import { compilePattern } from './pattern.js';

const MAX_LENGTH = 1000;
// The last slash may be left off. After it, a remark may follow the flags.
const SUBSTITUTION = /^s\/((?:\\.|[^\\/])+)\/((?:\\.|[^\\/])*)(?:\/([giI]*)(?:\s.*)?)?$/s;

export interface Substitution {
  pattern: string;
  replacement: string;
  flags: string;
}

/** Reads `s/old/new/gi`. Most lines are something else, and are told apart at once. */
export function parseSubstitution(text: string): Substitution | undefined {
  if (!text.startsWith('s/') || text.length > MAX_LENGTH) return undefined;
  const [, pattern, replacement = '', flags = ''] = SUBSTITUTION.exec(text) ?? [];
  return pattern ? { pattern, replacement, flags: [...new Set(flags.toLowerCase())].join('') } : undefined;
}

/**
 * Gives the function that rewrites a line, or gives nothing where the pattern does not match. It runs a user's regular
 * expression, so only a worker calls this.
 */
export function substituter({ pattern, replacement, flags }: Substitution): (line: string) => string | undefined {
  const expression = compilePattern(pattern, flags);
  const replace = (...match: unknown[]): string => fillGroups(replacement, match);
  return (line) => (line.search(expression) < 0 ? undefined : line.replace(expression, replace));
}

/** `\1` or `$1` is a group, and `\0` or `$&` the whole match. All else is text: `&`, and `$5` with no fifth group. */
function fillGroups(replacement: string, match: unknown[]): string {
  // `replace` passes the match and its groups, then its offset.
  const groups = match.findIndex((part) => typeof part === 'number');
  return replacement.replace(/\\[\d/\\$&]|\$[1-9&]/g, (mark) => {
    const index = mark === '$&' ? 0 : Number(mark.charAt(1));
    if (Number.isNaN(index)) return mark.charAt(1);
    const group = match[index];
    return index >= groups ? mark : typeof group === 'string' ? group : '';
  });
}
