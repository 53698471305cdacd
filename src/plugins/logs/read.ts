import { open, type FileHandle } from 'node:fs/promises';
import { rotatedNumbers, rotatedPath, unlessMissing } from './files.js';

// Holds several of the longest entries.
const BLOCK_BYTES = 256 * 1024;
const NEWLINE = 0x0a;

/** A log file as it was when opened. A rotation does not disturb it. */
export interface LogFile {
  handle: FileHandle;
  size: number;
}

/** Whole lines, and where in their file they begin. */
interface Block {
  bytes: Buffer;
  offset: number;
}

/** Lends all of a channel's files, newest first. */
export async function withLogFiles<T>(path: string, use: (files: LogFile[]) => Promise<T>): Promise<T> {
  // By inode, since the current file may be rotated between two openings, and so come twice.
  const files = new Map<bigint, LogFile>();
  const add = async (one: string): Promise<void> => {
    const handle = await open(one).catch(unlessMissing);
    if (!handle) return;
    const { ino, size } = await handle.stat({ bigint: true });
    if (files.has(ino)) await handle.close();
    else files.set(ino, { handle, size: Number(size) });
  };
  try {
    await add(path);
    for (const number of await rotatedNumbers(path)) await add(rotatedPath(path, number));
    return await use([...files.values()]);
  } finally {
    await Promise.all(Array.from(files.values(), ({ handle }) => handle.close()));
  }
}

/** Goes from `end` back to the start of the file. */
export async function* blocksBefore(file: LogFile, end = file.size): AsyncGenerator<Block, void> {
  while (end > 0) {
    const start = Math.max(0, end - BLOCK_BYTES);
    const bytes = await readBytes(file, start, end);
    const cutLine = start === 0 ? 0 : bytes.subarray(0, -1).indexOf(NEWLINE) + 1;
    end = start + cutLine;
    yield { bytes: bytes.subarray(cutLine), offset: end };
  }
}

export function* linesBackwards({ bytes, offset }: Block): Generator<{ line: string; offset: number }, void> {
  for (let end = bytes.length; end > 0;) {
    const start = bytes.subarray(0, end - 1).lastIndexOf(NEWLINE) + 1;
    yield { line: bytes.toString('utf8', start, end).trimEnd(), offset: offset + start };
    end = start;
  }
}

/** Up to `count` lines that end at `end`, in their order. */
export async function linesBefore(file: LogFile, end: number, count: number): Promise<string[]> {
  const lines: string[] = [];
  for await (const block of blocksBefore(file, end)) {
    for (const { line } of linesBackwards(block)) if (lines.unshift(line) === count) return lines;
  }
  return lines;
}

/** Up to `count` lines from `start` on. */
export async function linesFrom(file: LogFile, start: number, count: number): Promise<string[]> {
  const text = (await readBytes(file, start, Math.min(file.size, start + BLOCK_BYTES))).toString().trimEnd();
  return text ? text.split('\n', count).map((line) => line.trimEnd()) : [];
}

async function readBytes({ handle }: LogFile, start: number, end: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(Math.max(0, end - start)), { position: start });
  return buffer.subarray(0, bytesRead);
}
