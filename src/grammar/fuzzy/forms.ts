// Ways to rewrite a word so that differences which do not matter disappear.

type Rules = readonly (readonly [RegExp, string])[];

/** Latin letters whose mark is part of the letter, so that Unicode does not take it off. */
const PLAIN_LETTERS: Record<string, string> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i', ς: 'σ' };

/** Lower case, with no accents and single spaces. */
export function fold(text: string): string {
  if (/^[!-~]+( [!-~]+)*$/.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replaceAll('’', "'")
    .replace(/\s+/g, ' ')
    .trim();
}

const STEMS: Rules = [
  [/\b([ml])ice\b/g, '$1ouse'],
  [/\b([fgt])ee(t|se|th)\b/g, '$1oo$2'],
  [/men\b/g, 'man'],
  [/\bchildren\b/g, 'child'],
  [/\b(kni|li|wi)ves\b/g, '$1fe'],
  [/(l|ar|ea|oa)ves\b/g, '$1f'],
  [/(?<=[a-z]{2})ie[sz]\b/g, 'y'],
  [/(?<=[a-z]{3})e[sz]?\b|(?<=[a-z][^suz ])[sz]\b/g, ''],
];

/** Folded text without its stutters and English plurals: `dressss` and `dresses` are both `dress`. */
export function stem(folded: string): string {
  return rewrite(folded.replace(/([a-z])\1{2,}/g, '$1$1').replace(/([a-z]{3,4})\1/g, '$1'), STEMS);
}

const SOUNDS: Rules = [
  [/ph/g, 'f'],
  [/\b[kgp]n/g, 'n'],
  [/\bwr/g, 'r'],
  [/wh/g, 'w'],
  [/gh(?=t|\b)/g, ''],
  [/(ss|[stc])i(?=[aou])/g, 'sh'],
  [/s?c(?=[eiy])|z|\bx(?=[aeiouy])/g, 's'],
  [/d?g(?=[eiy])/g, 'j'],
  [/x/g, 'ks'],
  [/que\b|c(?!h)|q/g, 'k'],
  [/e[ea]|ie|ei|y/g, 'i'],
  [/o[ou]|ew/g, 'u'],
  [/([a-z])\1+/g, '$1'],
  [/(?<=[a-z]{2}[^aeiou])e\b/g, ''],
];

/** Folded text spelt roughly as it sounds in English: `phone` and `fone` are both `fon`. */
export function sound(folded: string): string {
  return rewrite(folded, SOUNDS);
}

const PREFIX = /^(un|re|de|dis|mis|non|[ie]n|im|ex|pre|pro|co[nm]|sub)(?=.{3})/;
const SUFFIX = /(?<=.{3})(a?tions?|(at)?ing|ate[ds]?|able|ment|ers?|e[ds]|ly)$/;

/** The common English beginning and ending of folded text, each empty where there is none. */
export function affixes(folded: string): [prefix: string, suffix: string] {
  return [PREFIX.exec(folded)?.[0] ?? '', SUFFIX.exec(folded)?.[0] ?? ''];
}

function rewrite(text: string, rules: Rules): string {
  return rules.reduce((result, [pattern, replacement]) => result.replace(pattern, replacement), text);
}
