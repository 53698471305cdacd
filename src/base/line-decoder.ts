import { isUtf8 } from 'node:buffer';
import type { Decode } from './code-page.js';
import { fromMostlyUtf8, fromWindows1252, isMostlyUtf8 } from './encoding.js';
import { UserError } from './user-error.js';

export const SAMPLE_BYTES = 2000;

const ALPHABETS = [
  String.raw`[A-Za-z\xc0-\u017f]`,
  String.raw`[\u0180-\u0217\u0250-\u02af]`,
  ...['Grek', 'Cyrl', 'Armn', 'Hebr', 'Arab', 'Han'].map((script) => `\\p{sc=${script}}`),
];
/** Made on first use, since that takes a millisecond. */
let alphabets: RegExp[] | undefined;
/** Letters beyond ASCII that stand together, or what an accented capital and the sign after it would give. */
const RUN = /[A-Z]{2}[\u0370-\u06ff]|[\xa1-\u1fff\p{sc=Han}]{2,}/gu;
/** A word beyond ASCII, after the plain word before it. No encoding has a byte below 0x30 inside a character. */
const WORD = /(?:[a-z]{2} )?[\x30-\x7f]{0,20}[\x80-\xff][\x30-\xff]{0,200}/g;

/** Decodes whole lines. The first words that are not UTF-8 decide which legacy encoding the file has. */
export function lineDecoder(label: string, unimportant?: RegExp): (bytes: Buffer) => Promise<string> {
  const sample = new Set<string>();
  let legacy: Decode | undefined;
  return async (bytes) => {
    if (isUtf8(bytes) || bytes.includes(0)) return bytes.toString();
    const text = bytes.toString('latin1');
    const accented = text.split(/[\r\n]+/).filter((line) => /[\x80-\xff]/.test(line));
    const foreign = accented.filter((line) => !readsAsUtf8(line));
    const judged = [...sample].join(' ');
    if (addWords(sample, foreign)) {
      const found = (await import('./code-page.js')).decoderFor([...sample]);
      // Lines that were given out in another reading cannot be taken back.
      legacy = !legacy || found?.(judged) === legacy(judged) ? found : undefined;
    }
    if (!legacy && !foreign.every((line) => unimportant?.test(line))) {
      throw new UserError(`${label} is not UTF-8, and I cannot tell which encoding it has. Save it as UTF-8.`);
    }
    const decode = legacy ?? fromWindows1252;
    const isMostlyLegacy = decode !== fromWindows1252 && foreign.length >= accented.length / 2;
    const staysUtf8 = isMostlyLegacy ? isPlainlyUtf8 : readsAsUtf8;
    return text.replace(/[^\r\n]+/g, (line) => {
      if (!/[\x80-\xff]/.test(line)) return line;
      return staysUtf8(line) ? fromMostlyUtf8(line) : decode(line);
    });
  };
}

/** Bytes that are UTF-8 only by chance give words of several alphabets. */
function readsAsUtf8(line: string): boolean {
  if (!isMostlyUtf8(line)) return false;
  const words = fromMostlyUtf8(line).match(RUN) ?? [];
  const patterns = (alphabets ??= ALPHABETS.map((source) => new RegExp(source, 'u')));
  const mixed = words.filter((word) => patterns.filter((alphabet) => alphabet.test(word)).length > 1);
  return mixed.length <= words.length / 2;
}

/** Too long, or too much like an accent in a word, to be UTF-8 by chance. */
function isPlainlyUtf8(line: string): boolean {
  return isUtf8(Buffer.from(line, 'latin1')) && /[\x80-\xff]{10}|[a-z]{2}[\xc3-\xc5]/i.test(line) && readsAsUtf8(line);
}

/** Says whether the sample grew. A word counts once, however often it stands. */
function addWords(sample: Set<string>, lines: readonly string[]): boolean {
  const before = sample.size;
  let room = SAMPLE_BYTES - [...sample].join('').length;
  for (const [word] of room > 0 ? lines.join('\n').matchAll(WORD) : []) {
    if (!sample.has(word)) room -= word.length;
    sample.add(word);
    if (room <= 0) break;
  }
  return sample.size > before;
}
