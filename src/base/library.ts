// Not `node:fs/promises`, which each new worker would then wait for.
import { promises as fs } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { plural, quote } from './phrases.js';
import { UserError } from './user-error.js';
import { readLines, streamLines } from './text-file.js';

const MAX_ENTRIES = 100_000;

/** The only files that commands may read. Names are relative to its folder, and none leads out of it. */
export interface Library {
  readonly dir: string;
  /** A file's lines, up to 4,000,000 characters. */
  read(name: string): Promise<string[]>;
  /** The lines of a file of any size, in batches. Lines that match `unimportant` may be garbled, and not refused. */
  stream(name: string, unimportant?: RegExp): AsyncGenerator<string[], void>;
  /** The names of all files, sorted, without hidden ones. */
  list(): Promise<string[]>;
}

export function openLibrary(dir: string): Library {
  return {
    dir,
    read: async (name) => readLines(await locate(dir, name), { label: quote(name) }),
    async *stream(name, unimportant) {
      yield* streamLines(await locate(dir, name), quote(name), unimportant);
    },
    list: () => listFiles(dir),
  };
}

async function locate(dir: string, name: string): Promise<string> {
  const outside = new UserError(`${quote(name)} is outside the library.`);
  const missing = (): never => {
    throw new UserError(`The library has no file ${quote(name)}.`);
  };
  if (isAbsolute(name) || name.split(/[\\/]/).includes('..')) throw outside;
  const [root, path] = await Promise.all([fs.realpath(dir), fs.realpath(join(dir, name))]).catch(missing);
  const inside = relative(root, path);
  if (isAbsolute(inside) || inside.split(sep)[0] === '..') throw outside;
  // Opening a pipe or a device could wait for ever.
  return (await fs.stat(path)).isFile() ? path : missing();
}

async function listFiles(dir: string): Promise<string[]> {
  const names: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    for (const entry of await fs.readdir(join(dir, folder), { withFileTypes: true }).catch(() => [])) {
      const name = folder + entry.name;
      if (entry.name.startsWith('.')) continue;
      if (entry.isDirectory()) folders.push(`${name}/`);
      else if (entry.isFile() || (await locate(dir, name).catch(() => false))) names.push(name);
    }
    if (names.length + folders.length > MAX_ENTRIES) {
      throw new UserError(`The library holds over ${plural(MAX_ENTRIES, 'file')}, too many to list.`);
    }
  }
  return names.sort();
}
