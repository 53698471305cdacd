// A setting's value, as it is typed in a chat and as it is shown there.
import { wordsOf } from './command-line.js';

type Typed = string | string[] | Record<string, string>;

/** `a, b` or `[a, b]` for a list; `{ lines: 6, seconds: 4 }` for several keys; else the text, less its quotes. */
export function parseSetting(text: string, isList: boolean): Typed {
  if (isList) return parseList(/^\[(.*)\]$/s.exec(text)?.[1] ?? text);
  const inner = /^\{(.*)\}$/s.exec(text)?.[1]?.trim();
  if (inner !== undefined) {
    const pairs = inner.split(',').map((pair) => /^\s*(\w+)\s*[:=]\s*(\S+)\s*$/.exec(pair)?.slice(1));
    if (pairs.every((pair) => pair !== undefined)) return Object.fromEntries(pairs as [string, string][]);
  }
  const [first, second] = wordsOf(text);
  return first && !second ? first.text : text;
}

function parseList(text: string): string[] {
  // Quotes group only where a space follows them.
  const words = [...wordsOf(text.replace(/(["'”]),/g, '$1 ,'))];
  return words.flatMap(({ text: word, quoted }) => (quoted ? [word] : word.split(','))).filter(Boolean);
}

export function showSetting(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(showSetting).join(', ')}]`;
  if (typeof value === 'string') return /^[^\s,]+$/.test(value) ? value : `"${value}"`;
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (value instanceof RegExp) return String(value);
  if (typeof value !== 'object' || value === null) return 'none';
  const pairs = Object.entries(value).flatMap(([key, one]) => (one === undefined ? [] : `${key}: ${showSetting(one)}`));
  return `{ ${pairs.join(', ')} }`;
}
