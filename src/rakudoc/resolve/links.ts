import { quote } from '../../base/phrases.js';
import type { Context } from './context.js';
import { expanded, type Part, squeezed, text } from './parts.js';

/** Only these become links, so no scheme that runs code can, however it is spelt. */
const LINKED = ['http', 'https', 'ftp', 'mailto', 'irc', 'ircs', 'tel'];
/** These name something that has no address of its own. */
const MENTIONED = ['rakudoc', 'man', 'isbn', 'issn'];

export function schemeOf(address: string): [scheme: string, rest: string] {
  const [start = '', scheme = ''] = /^([^:/?#]*):/.exec(address) ?? [];
  return [scheme.toLowerCase(), address.slice(start.length)];
}

export function isSafeAddress(address: string): boolean {
  return !address.includes(':') || !/^[^/?#]*:/.test(address) || LINKED.includes(schemeOf(address)[0]);
}

/** The id of a heading, by the rule that docs.raku.org follows too. */
export function slug(name: string): string {
  return name.trim().replace(/\s+/g, '_');
}

/** Escapes what cannot stand in a URL, and leaves alone what is escaped already. */
export function encoded(address: string): string {
  return encodeURI(address.toWellFormed()).replace(/%25(?=[\da-f]{2})/gi, '%');
}

export function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

export function fragmentFor(id: string): string {
  return `#${encodeURI(id.toWellFormed()).replaceAll('#', '%23')}`;
}

function hrefOf(address: string, isLocal: boolean, extension: string): string {
  const [, path = '', fragment] = /^([^#]*)(?:#(.*))?$/s.exec(address) ?? [];
  const file = path.replace(/\.\*$/, () => extension);
  return encoded(fragment === undefined ? file : `${file}#${isLocal ? slug(fragment) : fragment}`);
}

/** No format has links in links, so an inner one gives its label, and a note moves to `notes`. */
function unlinked(parts: Part[], notes: Part[]): Part[] {
  return expanded(parts, (part) => {
    if (part.kind === 'text') return [part];
    if (part.kind === 'note') notes.push(part);
    const content = part.kind === 'note' ? [] : unlinked(part.content, notes);
    return part.kind === 'link' || part.kind === 'note' ? content : [{ ...part, content }];
  });
}

export function link(written: string, label: Part[], line: number, context: Context): Part[] {
  const notes: Part[] = [];
  return [...linkTo(squeezed(written), unlinked(label, notes), line, context), ...notes];
}

/** A link to a spot in this document keeps the spot's name as its `href`, until the last pass knows the id. */
function linkTo(address: string, label: Part[], line: number, context: Context): Part[] {
  const [scheme, rest] = schemeOf(address);
  const { extension = '' } = context.options;
  const isInternal = scheme === 'defn' || address.startsWith('#');
  const content = label.length > 0 ? label : [text(isInternal ? rest.replace(/^#/, '') : address)];
  if (isInternal)
    return [{ kind: 'link', href: scheme ? `#defn:${rest.trim()}` : address, from: context.at(line), content }];

  const isDocument = scheme === 'rakudoc' && /\.rakudoc(#|$)/.test(rest);
  const target = isDocument ? rest.replace(/\.rakudoc(?=#|$)/, '.*') : scheme === 'file' ? rest : address;
  if (isSafeAddress(target)) {
    const href = hrefOf(target, !LINKED.includes(scheme), extension);
    const shown = label.length > 0 ? label : [text(address.replace(/\.\*(?=#|$)/, () => extension))];
    return href ? [{ kind: 'link', href, content: shown }] : label;
  }
  if (MENTIONED.includes(scheme)) return label.length > 0 ? [...label, text(` (${address})`)] : content;
  const isModuleName = /^\p{Lu}\w*::\w/u.test(address);
  if (!isModuleName) context.warn(line, `${quote(address)} is not linked: a link takes ${LINKED.join(', ')} or a path`);
  return content;
}
