import { constants } from 'node:fs';
import { open, rename, rm, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { JOURNAL_HEADER } from './format.js';

const PRIVATE = 0o600;

/** Makes a file's creation, renaming or removal last. Windows has no such call, and needs none. */
export async function syncFolder(dir: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(dir, 'r');
  await folder.sync().finally(() => folder.close());
}

/** Replaces a file whole or not at all, and resolves to its size. `approve` may still call it off by throwing. */
export async function replaceFile(
  path: string,
  pieces: Iterable<string | Buffer>,
  approve?: () => Promise<void>,
): Promise<number> {
  const draft = `${path}.new`;
  try {
    const file = await open(draft, 'w', PRIVATE);
    let bytes = 0;
    try {
      for (const piece of pieces) bytes += await writeAll(file, piece, bytes);
      await file.sync();
    } finally {
      await file.close();
    }
    await approve?.();
    await rename(draft, path);
    await syncFolder(dirname(path));
    return bytes;
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

/** A nearly full disk takes only part of a write, without an error. */
async function writeAll(file: FileHandle, content: string | Buffer, position: number): Promise<number> {
  const bytes = Buffer.from(content);
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
  return bytes.length;
}

/** An append-only file of lines, each of which is wholly on disk or not there. */
export class Journal {
  #file: FileHandle | undefined;

  /** Whatever the file holds past `bytes` is cut off when it is opened. */
  constructor(
    readonly path: string,
    public bytes = 0,
  ) {}

  async open(): Promise<FileHandle> {
    if (this.#file) return this.#file;
    const file = await open(this.path, constants.O_WRONLY | constants.O_CREAT, PRIVATE);
    try {
      await file.truncate(this.bytes);
      const header = this.bytes === 0 ? await writeAll(file, JOURNAL_HEADER, 0) : 0;
      await file.datasync();
      await syncFolder(dirname(this.path));
      this.bytes += header;
    } catch (error) {
      await file.close();
      throw error;
    }
    return (this.#file = file);
  }

  async append(line: string): Promise<void> {
    const file = this.#file ?? (await this.open());
    try {
      const written = await writeAll(file, `${line}\n`, this.bytes);
      await file.datasync();
      this.bytes += written;
    } catch (error) {
      // Opening it again cuts off the failed line: now if that works, else before the next one.
      await this.close()
        .then(() => this.open())
        .catch(() => {});
      throw error;
    }
  }

  async close(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await file?.close();
  }
}
