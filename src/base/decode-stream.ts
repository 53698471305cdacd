import { detectUtf16 } from './encoding.js';
import { lineDecoder, SAMPLE_BYTES } from './line-decoder.js';
import type { UserError } from './user-error.js';

interface Decoding {
  label: string;
  maxLineBytes: number;
  tooLong: UserError;
  unimportant?: RegExp | undefined;
}

/** The text of a file in UTF-8, UTF-16 or a legacy encoding. One that cannot be told is refused. */
export async function* decodeStream(chunks: AsyncIterable<Buffer>, decoding: Decoding): AsyncGenerator<string, void> {
  const decode = lineDecoder(decoding.label, decoding.unimportant);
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
