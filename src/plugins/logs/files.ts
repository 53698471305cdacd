import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Context } from '../../api.js';
import { sha256 } from './sha256.js';

// File systems allow 255 bytes, and the endings need some.
const LONGEST_NAME_BYTES = 200;
const UNSAFE = /^\.|[^\w#&+.()\-\p{Ll}\p{Lo}]/gu;

/** The file that a channel's new lines go to. No two channels share one, and none lies outside `dir`. */
export function logPath(dir: string, channel: string, ctx: Pick<Context, 'network' | 'foldExactly'>): string {
  return join(dir, fileName(ctx.network), `${fileName(ctx.foldExactly(channel))}.log`);
}

function fileName(name: string): string {
  const escaped = name.replace(UNSAFE, (unsafe) => Buffer.from(unsafe).toString('hex').replace(/../g, '%$&'));
  if (Buffer.byteLength(escaped) <= LONGEST_NAME_BYTES) return escaped;
  return `${Array.from(escaped).slice(0, 40).join('')}~${sha256(name).toString('hex').slice(0, 32)}`;
}

/** The numbers only rise, so that a rotation is one rename, and a rotated file never changes its name again. */
export function rotatedPath(path: string, number: number): string {
  return `${path}.${String(number).padStart(6, '0')}`;
}

/** The numbers of a log's rotated files, newest first. */
export async function rotatedNumbers(path: string): Promise<number[]> {
  const stem = `${basename(path)}.`;
  const names = (await readdir(dirname(path)).catch(unlessMissing)) ?? [];
  return names
    .filter((name) => name.startsWith(stem) && /^\d{6,}$/.test(name.slice(stem.length)))
    .map((name) => Number(name.slice(stem.length)))
    .sort((a, b) => b - a);
}

export function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
  return undefined;
}
