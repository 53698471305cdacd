// Tells which legacy encoding a text is in. chardet alone errs on short text, so its guesses must also read as words.
import { fromWindows1252 } from './encoding.js';

/** Takes a character for each byte. */
export type Decode = (bytes: string) => string;

interface CodePage {
  /** As `TextDecoder` knows it. */
  label: string;
  /** The names under which chardet reports it. */
  reported: string[];
  /** What its languages never write, besides `GARBLED`. */
  never: RegExp;
}

const ACCENTED = String.raw`[^\0-\x7f\P{L}]`;
const ODD_LATIN = anyOf(
  // Accents in a row, or with no plain letter beside them.
  `${ACCENTED}{5}|(?<![\\p{L}'’])(?![Þþ][áúóæ])${ACCENTED}{2,}(?!\\p{L})`,
  // Rare signs, and signs inside a word.
  String.raw`[ƒˆ˜‡¢¤¦¨¬¯¸]|\p{L}[¡£¥§©±³¶¹¼-¿‰†]\p{L}|[‚‰±¶·ª×÷¼-¾]${ACCENTED}|${ACCENTED}[£¥§±³¶¹¼-¿×÷]`,
);
/** Turkish, Czech and Polish, as Windows-1252 would show them. */
const NOT_WESTERN =
  /^(?![^]*[áíóúæÁÍÓÚ]|[^]*ið)[^]*?(?:ý|\p{L}þ)|ì\p{Ll}|^(?![^]*[æå])(?=[^]*ø)[^]*?[íý]|\p{L}{2}(?<!m)[³¹]|ñ[bcks]/gu;
const ODD_CYRILLIC = /(?<!\p{L})[ьы]|[аеиоуыэюя][ьы]|[бвгджзйклмнпрстфхцчшщ]{6}|[аеиоуыэюя]{4}/giu;
const ODD_ASIAN = /[\uff61-\uff9f]|[a-z]\p{sc=Han}[a-z]/gu;

const WESTERN: CodePage = {
  label: 'windows-1252',
  reported: ['windows-1252', 'ISO-8859-1'],
  never: anyOf(ODD_LATIN.source, NOT_WESTERN.source),
};
const CODE_PAGES: CodePage[] = [
  WESTERN,
  { label: 'windows-1250', reported: ['windows-1250', 'ISO-8859-2'], never: ODD_LATIN },
  { label: 'iso-8859-2', reported: ['ISO-8859-2'], never: ODD_LATIN },
  { label: 'windows-1254', reported: ['windows-1254', 'ISO-8859-9'], never: anyOf(ODD_LATIN.source, '[áíóúæ]') },
  { label: 'windows-1251', reported: ['windows-1251'], never: ODD_CYRILLIC },
  { label: 'koi8-r', reported: ['KOI8-R'], never: ODD_CYRILLIC },
  { label: 'ibm866', reported: [], never: ODD_CYRILLIC },
  { label: 'windows-1253', reported: ['windows-1253', 'ISO-8859-7'], never: /ς\p{L}|[άέήίόύώ]\p{L}*[άέήίόύώ]/gu },
  { label: 'windows-1255', reported: ['windows-1255', 'ISO-8859-8'], never: /[ךםןףץ]\p{L}|(?<!\p{L})\p{M}/gu },
  { label: 'windows-1256', reported: ['windows-1256'], never: /[ةى]\p{L}|\p{sc=Latn}[\p{M}³¹]/gu },
  { label: 'shift_jis', reported: ['Shift_JIS'], never: ODD_ASIAN },
  { label: 'euc-jp', reported: ['EUC-JP'], never: ODD_ASIAN },
  { label: 'gb18030', reported: ['GB18030'], never: ODD_ASIAN },
  { label: 'big5', reported: ['Big5'], never: ODD_ASIAN },
  { label: 'euc-kr', reported: ['EUC-KR'], never: /\p{sc=Han}{3}|[a-z]\p{sc=Hangul}[a-z]/gu },
];

/** Codes with no character, two alphabets in one word, or a capital after a small letter. */
const GARBLED =
  /[\ufffd\x80-\x9f\p{Co}]|\p{sc=Latn}[\p{sc=Cyrl}\p{sc=Grek}\p{sc=Hebr}\p{sc=Arab}]|[\p{sc=Cyrl}\p{sc=Grek}\p{sc=Hebr}\p{sc=Arab}][\p{sc=Latn}\u2500-\u25ff¢-¬®×]|\p{Ll}(?![A-Z])\p{Lu}/gu;

/** How to read these bytes, or nothing if no one encoding fits them clearly best. */
export async function decoderFor(sample: string): Promise<Decode | undefined> {
  const { analyse } = await import('chardet');
  const guesses = analyse(Buffer.from(sample, 'latin1'));
  const highBytes = sample.replace(/[\0-\x7f]+/g, '').length;
  const seemsWestern = WESTERN.reported.includes(guesses[0]?.name ?? '');
  const readings = CODE_PAGES.map((page) => ({
    page,
    text: decoderOf(page)(sample),
    confidence: guesses.find(({ name }) => page.reported.includes(name))?.confidence ?? 0,
  }))
    .filter(({ page, text }) => faultsIn(text, page) <= highBytes / (page === WESTERN && seemsWestern ? 8 : 40))
    .sort((a, b) => b.confidence - a.confidence);
  const [best] = readings;
  if (!best) return undefined;

  // A few accents say too little to doubt the commonest code page.
  const western = readings.find(({ page }) => page === WESTERN);
  if (western && (highBytes < 8 || best.confidence < Math.max(15, 1.3 * western.confidence))) return fromWindows1252;
  const rival = readings.find(({ text }) => text !== best.text && !western);
  const isClear = rival ? best.confidence >= 15 + rival.confidence && highBytes >= 12 : highBytes >= 6;
  return isClear || isJapanese(best.text) ? decoderOf(best.page) : undefined;
}

function anyOf(...patterns: string[]): RegExp {
  return new RegExp(patterns.join('|'), 'gu');
}

function faultsIn(text: string, { never }: CodePage): number {
  return (text.match(GARBLED)?.length ?? 0) + (text.match(never)?.length ?? 0);
}

function isJapanese(text: string): boolean {
  return /[ぁ-ゖァ-ー]{3}/.test(text);
}

function decoderOf(page: CodePage): Decode {
  if (page === WESTERN) return fromWindows1252;
  const decoder = new TextDecoder(page.label);
  return (bytes) => decoder.decode(Buffer.from(bytes, 'latin1'));
}
