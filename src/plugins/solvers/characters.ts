// Intl.Segmenter knows more scripts, but takes quadratic time on long text.
// This is a flag, or a code point with its accents and skin tones and any emoji joined to it.
const CHARACTER = String.raw`\p{RI}{2}|.(?:[\p{M}\p{EMod}\u{e0020}-\u{e007f}]|\u200d\p{ExtPict}){0,30}`;
let pattern: RegExp | undefined;

/** Splits text into what a reader takes for characters. */
export function charactersOf(text: string): string[] {
  if (/^[\0-\u02ff]*$/.test(text)) return text.split('');
  return text.match((pattern ??= new RegExp(CHARACTER, 'gsu'))) ?? [];
}

/** Code point order, for `sort`. By itself it compares UTF-16 halves, and puts emoji before some letters. */
export function byCodePoint(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at += 1;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
