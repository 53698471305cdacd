import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { messageOf } from '../observe/logger.js';
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { isStateFile, SNAPSHOT } from './format.js';

// The snapshot is read as one string, and V8 has none longer.
const MAX_MEGABYTES = 500;
const TAR_BLOCK = 512;

/** Files by their names. */
export type Files = Map<string, Buffer>;

/** A .tar.gz of one private file. */
export async function pack(path: string, content: Buffer): Promise<Buffer> {
  const { Header } = await import('tar');
  const header = Buffer.alloc(TAR_BLOCK);
  new Header({ path, type: 'File', size: content.length, mode: 0o600, mtime: new Date() }).encode(header);
  // The content is padded to whole blocks, and two empty ones end the archive.
  const ending = Buffer.alloc((-content.length & (TAR_BLOCK - 1)) + 2 * TAR_BLOCK);
  return gzipSync(Buffer.concat([header, content, ending]));
}

/** The state's files in an archive: ours, or one that tar made of a state folder. Nothing is written to disk. */
export async function unpack(archive: string): Promise<Files> {
  const files = await readEntries(await readFile(archive)).catch((error: NodeJS.ErrnoException) => {
    if (error instanceof UserError) throw error;
    if (error.code === 'ERR_BUFFER_TOO_LARGE')
      throw new UserError(`It unpacks to over ${MAX_MEGABYTES} MB, the limit.`);
    throw new UserError(`It is damaged, or is no .tar.gz (${messageOf(error)}).`);
  });
  // Deeper ones are those that earlier restores have kept.
  const [snapshot] = [...files.keys()]
    .filter((path) => posix.basename(path) === SNAPSHOT)
    .sort((a, b) => a.length - b.length);
  if (!snapshot) throw new UserError(`It holds no ${SNAPSHOT}, so it is no backup of Eggnog.`);
  const beside = [...files].filter(([path]) => posix.dirname(path) === posix.dirname(snapshot));
  return new Map(beside.map(([path, content]) => [posix.basename(path), content]));
}

async function readEntries(bytes: Buffer): Promise<Files> {
  const { Parser } = await import('tar');
  // Some browsers unzip what they download. zlib, unlike tar, insists on the checksum at the end.
  const isZipped = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const tar = isZipped ? gunzipSync(bytes, { maxOutputLength: MAX_MEGABYTES * 1_000_000 }) : bytes;
  if (tar.toString('latin1', 257, 262) !== 'ustar') throw new Error('no tar header');
  const files: Files = new Map();
  return new Promise((resolve, reject) => {
    const parser = new Parser({
      strict: true,
      onReadEntry(entry) {
        const { path, type } = entry;
        if (/^([\\/]|[a-z]:)/i.test(path) || path.split(/[\\/]/).includes('..')) {
          reject(new UserError(`Its entry ${quote(path)} leads outside the state folder.`));
        } else if (type !== 'File' && type !== 'Directory') {
          reject(new UserError(`Its entry ${quote(path)} is a link or a device, which no backup holds.`));
        } else if (type === 'File' && isStateFile(posix.basename(path))) {
          const chunks: Buffer[] = [];
          entry.on('end', () => files.set(posix.normalize(path), Buffer.concat(chunks)));
          entry.on('data', (chunk) => chunks.push(chunk));
        }
        entry.resume();
      },
    });
    parser.on('error', reject).on('end', () => resolve(files));
    parser.end(tar);
  });
}
