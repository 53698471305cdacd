import { clip, quote } from '../../base/phrases.js';
import { LIMITS } from '../limits.js';
import type { Place } from '../warnings.js';
import type { Context } from './context.js';
import { decoded, fragmentFor, schemeOf, slug } from './links.js';
import { listOf, type Located } from './listings.js';
import {
  asBlocks,
  expanded,
  isInline,
  nameOf,
  type Part,
  type PartOf,
  type Placeholder,
  plainText,
  type Target,
  text,
  unwrapped,
} from './parts.js';

const HOLDS_BLOCKS: ReadonlySet<string> = new Set(
  'nested list item definitions definition figure table row cell listing'.split(' '),
);
const WANTED: Record<string, string> = { semantic: 'no such semantic block', defn: 'no such definition' };

/** Most parts hold nothing that this pass would change, and need no copy. */
function isSettled(part: Part): boolean {
  if (part.kind === 'text') return true;
  const isPlain = part.kind === 'format' || part.kind === 'verbatim' || (part.kind === 'link' && !part.from);
  return isPlain && part.content.every(isSettled);
}

function sizeOf(parts: Part[]): number {
  let size = 0;
  const todo = [...parts];
  for (let part; (part = todo.pop());) {
    const inside = 'label' in part ? [...part.label, ...part.content] : part.content;
    size += 1 + JSON.stringify({ ...part, content: 0, label: 0, kind: 0 }).length / 2;
    for (const each of inside) todo.push(each);
  }
  return size;
}

/**
 * The last pass. With every definition known, it copies the parts into their final order, fills the placeholders,
 * and numbers ids and notes as a reader meets them.
 */
export class Assembler {
  readonly located: Located[] = [];
  readonly notes: PartOf<'footnote'>[] = [];
  /** The schemes that the author has placed: `toc`, `index` or `citation`. */
  readonly placed = new Set<string>();
  private readonly idsByName = new Map<string, string>();
  private readonly uses = new Map<string, number>();
  private readonly links: PartOf<'link'>[] = [];
  private readonly listings: [Part, Placeholder][] = [];
  /** The addresses that are being placed just now. */
  private readonly filling = new Set<string>();
  private section = '';

  constructor(private readonly context: Context) {}

  blocks(parts: Part[], depth = 0): Part[] {
    return asBlocks(this.copies(parts, depth));
  }

  /** Does what needs every target to be known: the links, the contents and the index. */
  finish(): void {
    for (const link of this.links) this.connect(link);
    const listed = new Set<string>();
    for (const [listing, { address, from, content }] of this.listings) {
      if (!this.context.canExpand(this.located.length, from)) continue;
      const [scheme, selection] = schemeOf(address);
      const list = listOf(scheme, selection, this.located);
      if (!list) this.context.warnings.add(from, `cannot place ${quote(address)}: choose levels such as *, 2 or 1..3`);
      // The first listing of each kind is no larger than the document, and so comes free.
      const isFirst = !listed.has(scheme);
      listed.add(scheme);
      if (!list || isFirst || this.context.canExpand(sizeOf(list), from)) listing.content = list ?? asBlocks(content);
    }
  }

  private copies(parts: Part[], depth: number): Part[] {
    return expanded(parts, (part) => (isSettled(part) ? [part] : this.copy(part, depth + 1)));
  }

  /** Where only a line of text fits, placed blocks give their words. */
  private spans(parts: Part[], depth: number): Part[] {
    return this.copies(parts, depth).map((part) => (isInline(part) ? part : text(` ${nameOf([part])} `)));
  }

  private copy(part: Part, depth: number): Part[] {
    if (depth > LIMITS.depth && !['item', 'definition', 'row', 'cell'].includes(part.kind)) {
      this.context.warnings.add(this.context.at(1), `the document nests more than ${LIMITS.depth} deep`);
      return [text(plainText([part]))];
    }
    if (part.kind === 'placeholder') return this.fill(part, depth);
    if (part.kind === 'paragraph')
      return part.content.length > 0 && part.content.every(isSettled) ? [part] : this.blocks(part.content, depth);
    if (part.kind === 'note') return [this.note(part.content, depth)];

    const copy = { ...part };
    if (copy.kind === 'heading') this.section = nameOf(copy.content);
    if ('target' in copy) copy.target = this.register(copy.target);
    if ('label' in copy) copy.label = this.spans(copy.label, depth);
    if (copy.kind === 'link' && copy.from) this.links.push(copy);
    copy.content = HOLDS_BLOCKS.has(part.kind) ? this.blocks(part.content, depth) : this.spans(part.content, depth);
    return [copy];
  }

  private note(content: Part[], depth: number): Part {
    const footnote: PartOf<'footnote'> = { kind: 'footnote', number: this.notes.length + 1, content: [] };
    this.notes.push(footnote);
    footnote.content = this.spans(content, depth);
    return { kind: 'note', number: footnote.number, content: [] };
  }

  private fill(placeholder: Placeholder, depth: number): Part[] {
    const { address, from, content } = placeholder;
    const [scheme, rest] = schemeOf(address);
    // A table of contents with a name of its own does not stand in for the main one.
    if (scheme !== 'toc' || /^([\d*]|head\b|$)/.test(rest)) this.placed.add(scheme);
    if (scheme === 'toc' || scheme === 'index') {
      const listing: Part = { kind: 'listing', role: scheme === 'toc' ? 'contents' : 'index', content: [] };
      this.listings.push([listing, placeholder]);
      return [listing];
    }
    const parts = this.offered(address, from);
    if (!parts) return this.copies(content, depth);
    this.filling.add(address);
    const filled = this.copies(unwrapped(parts), depth);
    this.filling.delete(address);
    return filled;
  }

  private offered(address: string, from: Place): Part[] | undefined {
    const { context } = this;
    const all = context.placeable.get(address);
    if (!all || this.filling.has(address)) {
      const reason = all ? 'it would contain itself' : (WANTED[schemeOf(address)[0]] ?? 'there are no citations');
      return void context.warnings.add(from, `cannot place ${quote(address)}: ${reason}`);
    }
    if (!context.canExpand(all.length, from)) return undefined;
    const parts = address.startsWith('defn:') ? (all[0] ?? []) : all.flat();
    return context.canExpand(sizeOf(parts), from) ? parts : undefined;
  }

  private register(target: Target): Target {
    // The notes have the ids `note-1` and `note-ref-1`.
    const stem = slug(clip(target.names[0] ?? '', 200)).replace(/^note-(ref-)?\d+$|^$/, '$&_');
    let id = stem;
    for (let count = this.uses.get(stem) ?? 1; this.uses.has(id); this.uses.set(stem, count)) id = `${stem}_${++count}`;
    this.uses.set(id, 1);

    // A copy that was placed elsewhere is not where its term is defined, or its words are indexed.
    const isCopy = [...this.filling].some((address) => address.startsWith('defn:'));
    if (isCopy) return { names: [], id };
    for (const name of [...target.names, id]) if (!this.idsByName.has(name)) this.idsByName.set(name, id);
    const registered = { ...target, id };
    if (target.listed || target.entries) this.located.push({ target: registered, section: this.section });
    return registered;
  }

  private connect(link: PartOf<'link'>): void {
    const name = link.href.slice(1).trim();
    const spellings = [name, slug(name), slug(decoded(name))];
    const id = spellings.map((each) => this.idsByName.get(each)).find(Boolean);
    if (id === undefined && name && link.from)
      this.context.warnings.add(link.from, `nothing to link to at ${quote(link.href)}`);
    link.href = fragmentFor(id ?? slug(name));
  }
}
