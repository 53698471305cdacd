import { createRequire } from 'node:module';
import { characterEntities } from 'character-entities';

const require = createRequire(import.meta.url);

/** Where characters have names of their own. Ideographs are named after their number. */
const NAMED_RANGES = [
  [0, 0x33ff],
  [0x4dc0, 0x4dff],
  [0xa000, 0xd7ff],
  [0xfb00, 0x16fff],
  [0x1af00, 0x1ffff],
  [0xe0000, 0xe01ef],
] as const;

/** The library is large and few documents need it, so it loads when the first name is asked for. */
function* everyName(): Generator<[name: string, codePoint: number], undefined> {
  const { unicodeAliases, unicodeBaseName } = require('unicode-name') as typeof import('unicode-name');
  for (const [first, last] of NAMED_RANGES) {
    for (let point = first; point <= last; point++) {
      const aliases = Object.values<string[]>({ ...unicodeAliases(point) }).flat();
      for (const name of [unicodeBaseName(point), ...aliases]) if (name) yield [name, point];
    }
  }
}

/** The library maps numbers to names. The way back is built only as far as needed: the common names come early. */
const codePoints = new Map<string, number>();
const unread = everyName();

function codePointNamed(name: string): number | undefined {
  const [, hex] = /^CJK (?:UNIFIED|COMPATIBILITY) IDEOGRAPH-([\dA-F]{4,5})$/.exec(name) ?? [];
  if (hex) return parseInt(hex, 16);
  for (let next; !codePoints.has(name) && (next = unread.next().value);) codePoints.set(...next);
  return codePoints.get(name);
}

/** A number as Raku writes it: `42`, `-4.2e1`, `1_000`, `0x2a`, `0o52`, `0d42`, `0b101010`. */
export function rakuNumber(text: string): number | undefined {
  if (!/^[+-]?\.?\d/.test(text)) return undefined;
  const size = Number(text.replaceAll('_', '').replace(/^[+-]?(0d)?/, ''));
  if (!Number.isFinite(size)) return undefined;
  return text.startsWith('-') ? -size : size;
}

/** Control characters could drive the terminal that shows a document. */
export function printable(text: string): string {
  return text.toWellFormed().replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, '\uFFFD');
}

function character(name: string): string | undefined {
  if (Object.hasOwn(characterEntities, name)) return characterEntities[name];
  const point = rakuNumber(name) ?? codePointNamed(name.toUpperCase().replace(/\s+/g, ' '));
  const exists = point !== undefined && Number.isInteger(point) && point >= 0 && point <= 0x10ffff;
  return exists ? printable(String.fromCodePoint(point)) : undefined;
}

/** The characters in a list of numbers, Unicode names and HTML entities, unless one of them is unknown. */
export function namedCharacters(list: string): string | undefined {
  const characters = list.split(/[,;]/).map((name) => character(name.trim()));
  return characters.includes(undefined) ? undefined : characters.join('');
}
