// Edits the configuration as text, since writing it anew would lose its comments and its layout.
import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readFile, truncate, writeFile } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parseJson, parseYaml } from '../../config/formats.js';
import { SEARCH_PLACES } from '../../config/places.js';

interface Parsed {
  plugins?: Record<string, unknown> | null;
}

/** The file that the bot would read, or else the one to start. It is not loaded, as its variables may be unset. */
export async function findConfig(): Promise<string> {
  const found = SEARCH_PLACES.find((place) => existsSync(place));
  const isOurs = found !== 'package.json' || /"eggnog"\s*:\s*\{/.test(await readFile(found, 'utf8'));
  return (isOurs && found) || 'eggnog.config.yaml';
}

/** The ways in which the entry might go into YAML. Parsing tells which is right. */
function yamlEdits(text: string, key: string): string[] {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const margin = /^( *)[\w"']/m.exec(text)?.[1] ?? '';
  const head = new RegExp(`^(${margin}["']?plugins["']? *:)(?: +(?:\\{ *\\}|null|~))?([ \\t]*(?:#.*)?)$`, 'm');
  const found = head.exec(text);
  if (found) {
    const rest = text.slice(found.index + found[0].length);
    const next = /^( *)[^\s#]/m.exec(rest)?.[1] ?? '';
    const entry = `${next.length > margin.length ? next : `${margin}  `}${key}: {}`;
    return [text.slice(0, found.index) + found[1] + found[2] + newline + entry + rest, ...inBraces(text, key)];
  }
  const section = `${margin}plugins:${newline}${margin}  ${key}: {}${newline}`;
  return [
    ...inBraces(text, key),
    text.replace(/(?<=[^\n])$/, newline) + section,
    text.replace(/^(?=\.\.\.\s*$)/m, section),
    text.replace(/^\{/m, `{ plugins: { "${key}": {} },`),
  ];
}

function inBraces(text: string, key: string): string[] {
  return Array.from(
    text.matchAll(/(?<=^|[\s{,])["']?plugins["']?\s*:\s*\{(\r?\n[ \t]*)?/g),
    ({ 0: head, 1: gap, index }) => {
      const end = index + head.length;
      return `${text.slice(0, end)}${gap ? '' : ' '}"${key}": {},${gap ?? ''}${text.slice(end)}`;
    },
  );
}

async function inJson(text: string, path: string[]): Promise<string> {
  const { applyEdits, modify } = await import('jsonc-parser');
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length };
  return applyEdits(text, modify(text, path, {}, { formattingOptions, getInsertionIndex: () => 0 }));
}

/** Code cannot be checked without running it, so it is changed only where there is one place for the entry. */
function inCode(text: string, key: string): string | undefined {
  if (text.includes(key)) return undefined;
  const mentions = text.match(/^.*(?<![/\w])plugins\b(?!\/).*/gm) ?? [];
  if (mentions.length === 1 && !/^\s*(\/[/*]|\*)/.test(mentions[0])) return inBraces(text, key)[0];
  const start = /^(?:export default|module\.exports =) \{(?![^]*\.\.\.)/m;
  return mentions.length === 0 && start.test(text)
    ? text.replace(start, `$&\n  plugins: { "${key}": {} },`)
    : undefined;
}

async function edited(file: string, text: string, key: string): Promise<string | undefined> {
  if (/\.([cm]?js|ts)$/.test(file)) return inCode(text, key);
  const isJson = extname(file) === '.json' || (!/\.ya?ml$/.test(file) && /^\s*(\{|\/[/*])/.test(text));
  const root = basename(file) === 'package.json' ? ['eggnog'] : [];
  const read = async (source: string): Promise<Parsed> => {
    const all = (await (isJson ? parseJson : parseYaml)(source)) as { eggnog?: Parsed } & Parsed;
    return (root.length > 0 ? all.eggnog : all) ?? {};
  };
  const before = await read(text);
  if (before.plugins && Object.hasOwn(before.plugins, key)) return before.plugins[key] === false ? undefined : text;
  const wanted = { ...before, plugins: { ...before.plugins, [key]: {} } };
  for (const edit of isJson ? [await inJson(text, [...root, 'plugins', key])] : yamlEdits(text, key)) {
    if (isDeepStrictEqual(await read(edit).catch(() => undefined), wanted)) return edit;
  }
  return undefined;
}

/** A file's text, and the way back to its own encoding. Latin-1 carries any bytes through unchanged. */
function decode(bytes: Buffer): { text: string; encode: (text: string) => Buffer } {
  const isBigEndian = bytes[0] === 0xfe && bytes[1] === 0xff;
  const encoding =
    isBigEndian || (bytes[0] === 0xff && bytes[1] === 0xfe) ? 'utf16le' : isUtf8(bytes) ? 'utf8' : 'latin1';
  const ordered = (some: Buffer): Buffer => (isBigEndian ? some.swap16() : some);
  const whole = ordered(bytes).toString(encoding);
  const mark = whole.startsWith('\ufeff') ? '\ufeff' : '';
  return { text: whole.slice(mark.length), encode: (text) => ordered(Buffer.from(mark + text, encoding)) };
}

/** Adds a plugin to a configuration, which need not exist. Where in doubt it changes nothing, and gives false. */
export async function switchOn(file: string, key: string): Promise<boolean> {
  try {
    const exists = existsSync(file);
    const { text, encode } = decode(exists ? await readFile(file) : Buffer.alloc(0));
    const after = await edited(file, text, key);
    if (after === undefined) return false;
    // Over the old bytes, so that the file keeps its owner and its rights, and is never empty.
    await writeFile(file, encode(after), { flag: exists ? 'r+' : 'wx', mode: 0o600 });
    await truncate(file, encode(after).length);
    return true;
  } catch {
    return false;
  }
}
