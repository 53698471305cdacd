import { posix } from 'node:path';
import { clip } from '../../base/phrases.js';
import { implicitBlock } from '../block-types.js';
import { cleaned, isSourceFile, parse } from '../parse/parse.js';
import type { Document, Inline } from '../tree.js';
import type { Context } from './context.js';
import { encoded, schemeOf } from './links.js';
import { type Part, text } from './parts.js';

const WITHIN_DOCUMENT = ['toc', 'index', 'semantic', 'defn', 'citation', 'citations'];
const MEDIA = /\.(png|jpe?g|gif|svg|webp|ico|pdf|mp[34]|webm|ogg|wav)$/i;

function isRakuDoc(path: string): boolean {
  return /\.(rakudoc|pod6)$/i.test(path) || isSourceFile(path);
}

/** Any text that is not RakuDoc is shown as it is, HTML included. */
function plainDocument(file: string, source: string): Document {
  const content: Inline[] = [{ type: 'text', line: 1, text: cleaned(source).trimEnd() }];
  const code = implicitBlock('code', { type: 'verbatim', line: 1, content }, { lang: false });
  return { file, content: [code], warnings: [] };
}

function load(path: string, context: Context): { document: Document; size: number } | string {
  const { readFile } = context.options;
  if (!readFile) return 'files cannot be read here';
  try {
    const content = readFile(path);
    const file = context.document.file.replace(/[^/\\]*$/, () => path);
    return {
      document: isRakuDoc(path) ? parse(content, { file }) : plainDocument(file, content),
      size: content.length,
    };
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

/** The file's blocks, or why there are none. Nothing at all where the reason has been given already. */
function placeFile(written: string, line: number, context: Context): Part[] | string | undefined {
  const { placing, files } = context;
  const relative = written.replaceAll('\\', '/');
  const path = posix.join(posix.dirname(placing.at(-1) ?? ''), relative);
  if (/^(\/|~\/|\w:)/.test(relative) || /^\.\.(\/|$)/.test(path)) return "it is outside the document's folder";
  if (MEDIA.test(path)) return 'only text and RakuDoc can be placed';
  if (placing.includes(path) || path === context.baseName) return 'it would contain itself';
  if (!context.canExpand(path.length, context.at(line))) return undefined;

  const loaded = files.get(path) ?? load(path, context);
  files.set(path, loaded);
  if (typeof loaded === 'string') return loaded;
  if (!context.canExpand(loaded.size, context.at(line))) return undefined;

  const { document } = loaded;
  const outer = context.file;
  context.adoptWarnings(document);
  context.file = document.file;
  placing.push(path);
  const parts = context.blocks(document.content, context);
  placing.pop();
  context.file = outer;
  return parts;
}

/** What `=place` or `P<>` puts at its spot: blocks, a placeholder, or else the inline text to show instead. */
export function place(address: string, alternative: Part[], line: number, context: Context): Part[] {
  const [scheme, rest] = schemeOf(address);
  const isWeb = scheme === 'http' || scheme === 'https';
  const shown: Part = isWeb
    ? { kind: 'link', href: encoded(address), content: [text(address)] }
    : { kind: 'format', code: 'C', content: [text(address)] };
  const fallback = alternative.length > 0 ? alternative : [text('See: '), shown];

  if (WITHIN_DOCUMENT.includes(scheme)) {
    const own = scheme.startsWith('citation') ? 'citation:' : `${scheme}:${rest.trim()}`;
    return [{ kind: 'placeholder', address: own, from: context.at(line), content: fallback }];
  }
  const isFile = scheme === '' || scheme === 'file' || (scheme === 'rakudoc' && isRakuDoc(rest));
  const refusal = isWeb ? 'nothing is fetched from a network' : 'only local files and parts of the document are placed';
  const placed = isFile ? placeFile(rest, line, context) : refusal;
  if (typeof placed === 'string') context.warn(line, `cannot place "${clip(address, 200)}": ${placed}`);
  return Array.isArray(placed) ? placed : fallback;
}
