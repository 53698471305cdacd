// How unlikely a text is, in bits. Text read in the wrong encoding has rare letters in odd places.
import type { Language } from './languages.js';

const EVERYDAY_SIGN = /[\xa0‘’“”„–—…€£°«»×•·ªº©®™½¼¾²§´¿¡№،؟\u3000-\u3011・！（），：；？～]/;
const ACCENTED = String.raw`[^\0-\x7f\P{sc=Latn}]`;
const VOWEL = '[aeiouyà-æè-ïò-öø-ýąęěėįųůūāēīăőűıœ]';
const ACCENTED_VOWEL = `(?![a-z])${VOWEL}`;
const CONSONANT = `(?!${VOWEL})\\p{sc=Latn}`;
const ACCENTED_CONSONANT = '[çñðþßčćďđğģķľłļńňņřśşšťţźżž]';
const OTHER_ALPHABET = String.raw`[\p{sc=Cyrl}\p{sc=Grek}\p{sc=Hebr}\p{sc=Arab}\p{sc=Thai}]`;
const IDEOGRAPH = String.raw`[\p{sc=Han}\p{sc=Hangul}ｦ-ﾟ]`;
const SIGN = String.raw`[^\0-\x7f\p{L}\p{M}\xa0\xad’´–—…·\u3000-\u30ff\uff00-\uffef]`;

/** Each match of a pattern costs so many bits more. */
const ODD_CASE = priced([
  [9, String.raw`(?![a-z][A-Z])\p{Ll}(?=\p{Lu})`],
  [5, String.raw`(?![A-Z]{2})\p{Lu}{2}\p{Ll}`],
  [1, String.raw`(?![A-Z])\p{Lu}`],
]);
const ODD_SPELLING = priced([
  [4, `[a-z] (?=${OTHER_ALPHABET}(?!\\p{L}))`],
  // An alphabet that spells no word.
  [10, `^(?![^]*${OTHER_ALPHABET}{2})[^]*?${OTHER_ALPHABET}`],
  [16, `[a-z](?=${OTHER_ALPHABET})|${OTHER_ALPHABET}(?=[a-z])`],
  [7, `[a-z](?=${IDEOGRAPH})|${IDEOGRAPH}(?=[a-z])`],
  [8, `\\p{L}${SIGN}+(?=\\p{L})`],
  [4, `${SIGN}(?=${SIGN})|[‘“„«¿¡£€§•](?<=\\p{L}.)|[”°©®™½¼¾²](?=\\p{L})`],
  [2, `${ACCENTED}(?=${ACCENTED})`],
  [3, `(?<!\\p{L})${ACCENTED}{2,}(?!\\p{L})`],
  // Vowels and consonants take turns.
  [2, `${VOWEL}(?=${ACCENTED_VOWEL})|${ACCENTED_VOWEL}(?=${VOWEL})`],
  [6, `(?<!${VOWEL})${ACCENTED_CONSONANT}(?!${VOWEL}|[lr])|(?<=${CONSONANT})[ğðřčć](?=${CONSONANT})`],
  [2, '[аеёиоуыэюяі](?=[аеёиоуыэі])|[бвгджзйклмнпрстфхцчшщ](?=[бвгджзйклмнпрстфхцчшщ]{2})'],
  [5, String.raw`(?<!\p{L})[бгджзлмнпртфхцчшщэюё](?![\p{L}.])`],
  [4, String.raw`õ(?!e)|őe|ęs(?!\p{L})|û(?![clmnrt])|ê(?=[dgkpzw])|\d(?![ºª])${ACCENTED}(?!\p{L})`],
  // Where a letter never stands.
  [8, String.raw`œ(?![iu])|\p{L}[¿¡]|£\p{L}|(?<!\p{L})ŕ|ŕ(?!\p{L})`],
  [
    8,
    String.raw`ñ(?!${VOWEL})|õ(?![a-z])|[ùì](?=[a-z])|(?<=\p{L})þ(?!${VOWEL}|[jrv])|\p{L}{4}ğ(?!\p{L})|(?<![bdfjmnptv])ě|(?<!\p{L})[ğðůąęńß]`,
  ],
  [8, String.raw`(?<!\p{L})[ьыъ]|[аеиоуыэюяь][ьыъ]|[бвгджзклмнпрстфхцчшщ]й`],
  [8, '(?<![きしちにひみりぎじびぴ])[ゃゅょ]|(?<![ァ-ヴー])[ァィゥェォャュョッン]'],
  [8, String.raw`ς\p{L}|σ(?!\p{L})|[άέήίόύώ](?=\p{L}*[άέήίόύώ])|(?<!\p{L})[α-ω]{5,}(?!\p{L})`],
  [8, String.raw`[ךםןףץةى]\p{L}|[כמנצ](?!\p{L})|(?<![\p{L}\p{M}])\p{M}`],
]);

/** In whichever of the languages suits the text best. */
export function surpriseOf(text: string, languages: readonly Language[]): number {
  // The dotted İ would become two characters.
  const lower = text.replace(/[^İ]+/g, (part) => part.toLowerCase());
  const counts = new Map<string, number>();
  for (const character of lower) counts.set(character, (counts.get(character) ?? 0) + 1);
  const priceIn = (language: Language): number =>
    [...counts].reduce((sum, [character, count]) => sum + count * priceOf(character, language), 0);
  return Math.min(...languages.map(priceIn)) + oddities(text, ODD_CASE) + oddities(lower, ODD_SPELLING);
}

function priceOf(character: string, language: Language): number {
  if (character < '\x80') return 4.5;
  if (/[\ufffd\p{C}]/u.test(character) && character !== '\xad') return 30;
  return language(character) ?? (EVERYDAY_SIGN.test(character) ? 8 : character < '\u0800' ? 15 : 20);
}

function priced(patterns: [bits: number, source: string][]): [number, RegExp][] {
  return patterns.map(([bits, source]) => [bits, new RegExp(source, 'gu')]);
}

function oddities(text: string, patterns: [number, RegExp][]): number {
  return patterns.reduce((sum, [bits, pattern]) => sum + bits * (text.match(pattern)?.length ?? 0), 0);
}
