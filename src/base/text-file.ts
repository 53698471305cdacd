import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { decodeStream } from './decode-stream.js';
import { withCommas } from './phrases.js';
import { UserError } from './user-error.js';

const MAX_LINE_LENGTH = 4_000_000;
const DEFAULT_MAX_LENGTH = 4_000_000;
const PROBLEMS: Record<string, string> = {
  ENOENT: 'does not exist',
  ENOTDIR: 'does not exist',
  EISDIR: 'is a folder',
  EACCES: 'may not be read',
};

/** A file's path, or a stream such as stdin. */
type TextSource = string | AsyncIterable<Uint8Array>;

/**
 * The one reader of text files. It gives lines in batches, and the same ones whether the file has a byte-order mark,
 * is UTF-8, UTF-16 or in a legacy encoding, and ends its lines in LF, CRLF or CR. If the encoding cannot be told, the
 * file is refused, unless each line in doubt matches `unimportant`, as a comment might.
 */
export async function* streamLines(
  source: TextSource,
  label = labelOf(source),
  unimportant?: RegExp,
): AsyncGenerator<string[], void> {
  const tooLong = new UserError(`${label} has a line of over ${withCommas(MAX_LINE_LENGTH)} characters.`);
  let unfinished = '';
  let afterReturn = false;
  let isFirst = true;
  const decoding = { label, unimportant, tooLong, maxLineBytes: 3 * MAX_LINE_LENGTH };
  for await (let text of decodeStream(bytesOf(source, label), decoding)) {
    if (text === '') continue;
    if (text.includes('\0')) throw new UserError(`${label} is not text. Save it as UTF-8.`);
    if (isFirst ? text.startsWith('\ufeff') : afterReturn && text.startsWith('\n')) text = text.slice(1);
    isFirst = false;
    afterReturn = text.endsWith('\r');
    const lines = (unfinished + text).split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    unfinished = lines.pop() ?? '';
    if (Math.max(unfinished.length, lines[0]?.length ?? 0) > MAX_LINE_LENGTH) throw tooLong;
    if (lines.length > 0) yield lines;
  }
  if (unfinished) yield [unfinished];
}

/** All the lines of a file, refused as soon as it passes `maxLength` characters. */
export async function readLines(
  source: TextSource,
  {
    maxLength = DEFAULT_MAX_LENGTH,
    label = labelOf(source),
    unimportant,
  }: { maxLength?: number; label?: string; unimportant?: RegExp } = {},
): Promise<string[]> {
  const lines: string[] = [];
  let length = -1;
  for await (const batch of streamLines(source, label, unimportant)) {
    for (const line of batch) {
      length += line.length + 1;
      lines.push(line);
    }
    if (length > maxLength) throw new UserError(`${label} is over the limit of ${withCommas(maxLength)} characters.`);
  }
  return lines;
}

function labelOf(source: TextSource): string {
  return typeof source === 'string' ? basename(source) : 'The input';
}

async function* bytesOf(source: TextSource, label: string): AsyncGenerator<Buffer, void> {
  try {
    const chunks: AsyncIterable<Uint8Array> = typeof source === 'string' ? createReadStream(source) : source;
    for await (const chunk of chunks) yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  } catch (error) {
    const problem = PROBLEMS[(error as NodeJS.ErrnoException).code ?? ''];
    throw problem ? new UserError(`${label} ${problem}.`) : error;
  }
}
