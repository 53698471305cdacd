// Tells which legacy encoding a text is in, by reading it in each and seeing which reading is most like a language.
import { CODE_PAGES, type Decode, WINDOWS_1252 } from './code-page/pages.js';
import { surpriseOf } from './code-page/surprise.js';

export type { Decode };

/** By how many bits a reading must beat every other. */
const CLEAR_LEAD = 5;
/** Windows-1252 is so common that it need only be the best, and another must beat it by this much. */
const LEAD_OVER_WESTERN = 8;

/** How to read these words, which have a character for each byte, or nothing if no encoding is clearly the best. */
export function decoderFor(words: readonly string[]): Decode | undefined {
  const bytes = words.join(' ');
  const [best, ...others] = CODE_PAGES.map((page) => {
    const text = page.decode(bytes);
    return { page, text, bits: page.rarity + surpriseOf(text, page.languages) };
  }).sort((a, b) => a.bits - b.bits);
  if (!best || best.bits > surpriseOfNoise(bytes)) return undefined;
  if (best.text === WINDOWS_1252.decode(bytes)) return WINDOWS_1252.decode;
  const isClear = others.every(
    ({ page, text, bits }) =>
      text === best.text || bits - best.bits >= (page === WINDOWS_1252 ? LEAD_OVER_WESTERN : CLEAR_LEAD),
  );
  return isClear ? best.page.decode : undefined;
}

/** A reading that does no better than this is no language, so the text is in an encoding that is not listed. */
function surpriseOfNoise(bytes: string): number {
  const runs = bytes.match(/[\x80-\xff]+/g) ?? [];
  const high = runs.join('').length;
  return 12 + 4.5 * (bytes.length - high) + 7 * high + 6 * runs.length;
}
