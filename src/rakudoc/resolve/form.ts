import { quote } from '../../base/phrases.js';
import { alphabetic, numeral, ordinal } from './numerals.js';
import { type Part, plainText, text } from './parts.js';

/** What the fields of a `:form` stand for. */
interface FormValues {
  name: string;
  /** The enumeration, outermost first. */
  numbers: number[];
  caption: Part[];
  data: Part[];
}

/** A filled form, cut where its data starts, since a list shows what comes before as the item's marker. */
export interface Filled {
  lead: Part[];
  rest: Part[];
}

const FIELD = /(%[%:]|%\p{L}(?::(?:ord|uc|lc|tclc|tc|sc|pc|lang<\w{1,8}>)(?!\p{L})){0,8})/u;
const LANGUAGES: Record<string, string> = { N: 'en', A: 'en', R: 'la', Z: 'zh', J: 'ja', H: 'hi', B: 'bn' };
const NATIVE_LETTERS: Record<string, string> = { 大: 'Z', 小: 'z', 業: 'J', 並: 'j', ह: 'H', ব: 'B' };

const titleCase = (value: string): string => value.replace(/\p{L}/u, (letter) => letter.toUpperCase());
/** Lower case, but for abbreviations and `I`. */
const literary = (value: string): string =>
  value.replace(/\p{L}+/gu, (word) =>
    /^(\p{Lu}{2,}|i)$/u.test(word) || word === 'I' ? word.toUpperCase() : word.toLowerCase(),
  );

const CASES: Record<string, (value: string) => string> = {
  uc: (value) => value.toUpperCase(),
  lc: (value) => value.toLowerCase(),
  tc: titleCase,
  tclc: (value) => titleCase(value.toLowerCase()),
  sc: (value) => literary(value).replace(/(?:^|[.!?] )\p{L}/gu, titleCase),
  pc: (value) => literary(value).replace(/(?:^|[ -])\p{L}/gu, titleCase),
};

interface Field {
  letter: string;
  casing: string;
  isOrdinal: boolean;
  language: string | undefined;
}

function fieldOf(written: string, warn: (message: string) => void): Field | undefined {
  const [typed = '', ...options] = written.slice(1).split(':');
  const spelt = NATIVE_LETTERS[typed] ?? typed;
  const letter = spelt.toUpperCase();
  if (!LANGUAGES[letter] && !['T', 'C', 'D'].includes(letter))
    return void warn(`unknown field ${quote(written)} in :form`);
  const casings = [...(spelt === letter ? [] : ['lc']), ...options.filter((option) => option in CASES)];
  const clashes = new Set(casings).size > 1;
  if (clashes) warn(`the field ${quote(written)} asks for more than one case`);
  return {
    letter,
    casing: clashes && spelt === letter ? 'uc' : (casings[0] ?? ''),
    isOrdinal: options.includes('ord'),
    language: LANGUAGES[letter] && (/:lang<(\w+)>/.exec(written)?.[1] ?? LANGUAGES[letter]),
  };
}

function numberIn({ letter, casing, isOrdinal, language = 'en' }: Field, number: number | undefined): string {
  if (number === undefined) return '';
  const written = letter === 'A' ? alphabetic(number) : numeral(number, language, casing === 'lc');
  return isOrdinal ? ordinal(written, number, language) : written;
}

/** `%N.%N.%N`: a field for each level of an enumeration. */
export function allNumbers(numbers: number[]): string {
  return numbers.map(() => '%N').join('.');
}

export function fillForm(form: string, values: FormValues, warn: (message: string) => void): Filled {
  const pieces = form.split(FIELD).map((piece, at) => {
    if (at % 2 === 0) return piece;
    return piece === '%%' || piece === '%:' ? piece.slice(1) : (fieldOf(piece, warn) ?? piece);
  });
  // Fewer fields than levels show the innermost levels.
  let level = values.numbers.length - pieces.filter((piece) => typeof piece !== 'string' && piece.language).length;
  const unused = new Map(Object.entries({ C: values.caption, D: values.data }));

  const filled = pieces.map((piece): Part[] => {
    if (typeof piece === 'string') return piece ? [text(piece)] : [];
    let parts = unused.get(piece.letter) ?? [];
    unused.delete(piece.letter);
    if (piece.letter === 'T') parts = [text(titleCase(values.name))];
    if (piece.language) parts = [text(numberIn(piece, values.numbers[level++]))];
    const recase = CASES[piece.casing];
    return recase && parts.every((part) => part.kind === 'text') ? [text(recase(plainText(parts)))] : parts;
  });
  const data = pieces.findIndex((piece) => typeof piece !== 'string' && piece.letter === 'D');
  const cut = data < 0 ? pieces.length : data;
  return { lead: filled.slice(0, cut).flat(), rest: filled.slice(cut).flat() };
}
