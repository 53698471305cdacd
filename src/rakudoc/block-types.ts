import { LIMITS } from './limits.js';
import type { Block, BlockType, Metadata, Paragraph, Verbatim } from './tree.js';

/**
 * How the inside of a block is read. A container holds blocks and takes indented text for code; prose holds blocks
 * and has no implicit code; the others hold only text: a line of markup, markup with its layout, raw text or a table.
 */
type Inside = 'container' | 'prose' | 'line' | 'layout' | 'raw' | 'table';

const BUILT_IN = new Map<string, Inside>([
  ...['rakudoc', 'pod', 'section', 'nested', 'item', 'defn', 'cell'].map((name) => [name, 'container'] as const),
  ...['code', 'comment', 'data', 'formula', 'citation'].map((name) => [name, 'raw'] as const),
  ['para', 'prose'],
  ['head', 'line'],
  ['input', 'layout'],
  ['output', 'layout'],
  ['table', 'table'],
]);

export function isSemantic(name: string): boolean {
  return /^\p{Lu}[^\p{Ll}]+$/u.test(name);
}

/** `=begin rakudoc` only says that RakuDoc follows, and so it is the one block that is no scope. */
export function isWrapper(name: string): boolean {
  return name === 'rakudoc' || name === 'pod';
}

export function insideOf(name: string): Inside {
  return BUILT_IN.get(name) ?? (isSemantic(name) ? 'prose' : 'raw');
}

export function blockType(written: string): BlockType {
  const [, digits = ''] = /(?<=\D)([1-9]\d{0,8})$/.exec(written) ?? [];
  const stem = written.slice(0, written.length - digits.length);
  const numbered = stem.startsWith('num') && (BUILT_IN.has(stem.slice(3)) || /^num\p{Lu}/u.test(stem));
  const name = numbered ? stem.slice(3) : stem;
  const level = Number(digits || 1);
  if (BUILT_IN.has(name)) return { name, level: Math.min(level, LIMITS.nesting), numbered };
  // The digits of `=ISO8601` are part of its name.
  const hasLevel = /\p{Ll}/u.test(name) && level <= LIMITS.nesting;
  return hasLevel ? { name, level, numbered } : { name: name + digits, level: 1, numbered };
}

/** One spelling for `item`, `item1` and `numitem`, under which `=config` and `=counter` file their settings. */
export function typeKey(type: string | BlockType): string {
  const { name, level } = typeof type === 'string' ? blockType(type) : type;
  return `${name} ${level}`;
}

/** The block that a piece of text stands for when it has none around it. */
export function implicitBlock(name: string, text: Paragraph | Verbatim, metadata: Metadata = {}): Block {
  return {
    type: 'block',
    line: text.line,
    name,
    level: 1,
    numbered: false,
    form: 'implicit',
    metadata,
    content: [text],
  };
}
