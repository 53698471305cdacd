import type { Kind, Part, PartOf } from '../resolve/parts.js';
import type { Page } from '../resolve/resolve.js';

/** What a template works with. Every method gives finished output, which must not be escaped again. */
export interface Writer {
  escape(text: string): string;
  /** Parts that run on in one line, such as the content of a paragraph. */
  spans(parts: Part[]): string;
  /** Parts that stand below each other, such as the content of an item. */
  blocks(parts: Part[]): string;
  part(part: Part): string;
  /** The same, in other templates: Markdown falls back on HTML with it. */
  using(templates: Templates): Writer;
}

export type Template<K extends Kind> = (part: PartOf<K>, write: Writer) => string;

/** All that differs between formats. */
export type Templates = { [K in Exclude<Kind, 'custom'>]: Template<K> } & {
  /** What a link's `.*` becomes. */
  extension: string;
  escape: (text: string) => string;
  spans: (parts: Part[], write: Writer) => string;
  blocks: (parts: Part[], write: Writer) => string;
  page: (page: Page, write: Writer) => string;
};

/** Puts `first` before the first line, and `rest` before every other that is not empty. */
export function hanging(text: string, first: string, rest: string): string {
  return first + text.replace(/\n(?=[^\n])/g, `\n${rest}`);
}

export function stacked(parts: Part[], write: Writer, gap: string): string {
  return parts
    .map((part) => write.part(part))
    .filter(Boolean)
    .join(gap);
}

/** The blocks of an item, with a list in it straight below the text that it belongs to. */
export function itemBody(parts: Part[], write: Writer): string {
  return parts.map((part, at) => (at === 0 ? '' : part.kind === 'list' ? '\n' : '\n\n') + write.part(part)).join('');
}

export function deltaNote({ versions, remark }: PartOf<'delta'>): string {
  return `[${remark ? `${versions}: ${remark}` : versions}]`;
}

/** The template of a part that is only its content, on one line. */
export function spans({ content }: Part, write: Writer): string {
  return write.spans(content);
}

/** The same, for content that is blocks. */
export function blocks({ content }: Part, write: Writer): string {
  return write.blocks(content);
}
