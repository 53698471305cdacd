import { isUtf8 } from 'node:buffer';
import type { Decode } from './code-page.js';
import { decodeLines, detectUtf16, fromWindows1252, isMostlyUtf8 } from './encoding.js';
import { UserError } from './user-error.js';

const SAMPLE_BYTES = 4000;

export interface Decoding {
  label: string;
  maxLineBytes: number;
  tooLong: UserError;
  unimportant?: RegExp | undefined;
}

/** The text of a file in UTF-8, UTF-16 or a legacy encoding. One that cannot be told is refused. */
export async function* decodeStream(chunks: AsyncIterable<Buffer>, decoding: Decoding): AsyncGenerator<string, void> {
  const decode = lineDecoder(decoding);
  let utf16: InstanceType<typeof TextDecoder> | false | undefined;
  // A line is decoded only when whole, since all of its bytes tell what it is in.
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (const chunk of chunks) {
    if (utf16 === undefined) {
      const encoding = detectUtf16(chunk);
      utf16 = encoding ? new TextDecoder(encoding) : false;
    }
    if (utf16) {
      yield utf16.decode(chunk, { stream: true });
      continue;
    }
    const end = Math.max(chunk.lastIndexOf(0x0a), chunk.lastIndexOf(0x0d)) + 1;
    // A short file is judged as a whole, its unended last line included.
    const isEnough = end > 0 && heldBytes + end >= SAMPLE_BYTES;
    if (isEnough) {
      yield await decode(Buffer.concat([...held, chunk.subarray(0, end)]));
      [held, heldBytes] = [[], 0];
    }
    const rest = isEnough ? chunk.subarray(end) : chunk;
    held.push(rest);
    heldBytes += rest.length;
    if (heldBytes > decoding.maxLineBytes) throw decoding.tooLong;
  }
  yield utf16 ? utf16.decode() : await decode(Buffer.concat(held));
}

/** Decodes whole lines. The first that are not UTF-8 decide which legacy encoding the file has. */
function lineDecoder({ label, unimportant }: Decoding): (bytes: Buffer) => Promise<string> {
  let legacy: Decode | undefined;
  return async (bytes) => {
    if (isUtf8(bytes) || bytes.includes(0)) return bytes.toString();
    const accented = bytes
      .toString('latin1')
      .split(/[\r\n]+/)
      .filter((line) => /[\x80-\xff]/.test(line));
    const foreign = accented.filter((line) => !isMostlyUtf8(line));
    if (!legacy && foreign.length > 0) {
      const { decoderFor } = await import('./code-page.js');
      legacy = await decoderFor(sampleOf(foreign));
      if (!legacy && !foreign.every((line) => unimportant?.test(line))) {
        throw new UserError(`${label} is not UTF-8, and I cannot tell which encoding it has. Save it as UTF-8.`);
      }
    }
    // In Chinese or Japanese, a short line can be valid UTF-8 by chance.
    const isAllLegacy = legacy !== fromWindows1252 && foreign.length > accented.length / 2;
    return legacy && isAllLegacy ? legacy(bytes.toString('latin1')) : decodeLines(bytes, legacy ?? fromWindows1252);
  };
}

function sampleOf(lines: string[]): string {
  return lines.slice(0, SAMPLE_BYTES).join('\n').slice(0, SAMPLE_BYTES);
}
