/** The text that is still to be read. */
export interface Cursor {
  rest: string;
}

/** Where a word of a time ends. `friday's` and `5-6pm` go on, and so are none. */
export const END = String.raw`(?=$|[\s,;)]|[:.!?]+(?:\s|$))`;

/** A pattern for the next words, in any case. A space in `source` stands for any white space. */
export function words(source: string, end = END): RegExp {
  return new RegExp(String.raw`^[\s,]*(?:${source.replaceAll(' ', String.raw`\s+`)})${end}`, 'i');
}

/** Moves past the pattern if it comes next, and gives its named groups in lower case. */
export function take(pattern: RegExp, cursor: Cursor): Partial<Record<string, string>> | undefined {
  const match = pattern.exec(cursor.rest);
  if (!match) return undefined;
  cursor.rest = cursor.rest.slice(match[0].length);
  return Object.fromEntries(Object.entries(match.groups ?? {}).map(([name, text]) => [name, text?.toLowerCase()]));
}

const ONES = 'one two three four five six seven eight nine'.split(' ');
const SMALL = [
  ...ONES,
  ...'ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(' '),
];
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');

/** `one` to `ninety-nine`. */
export const SPELLED = String.raw`(?:(?:${TENS.join('|')})(?:[\s-]?(?:${ONES.join('|')}))?|${SMALL.join('|')})\b`;

/** The value of digits, or of what `SPELLED` matched. */
export function numberOf(text: string): number {
  if (/^[\d.]/.test(text)) return Number(text);
  const tens = TENS.find((word) => text.startsWith(word));
  const small = SMALL.indexOf(text.slice(tens?.length).replace(/[\s-]/g, '')) + 1;
  return tens ? 10 * (TENS.indexOf(tens) + 2) + small : small;
}

/** A number that counts things, as in `3 eggs`, and so opens a text. */
export const COUNT_OF_THINGS = words(String.raw`(?:\d+|${SPELLED}) (?:[a-z]{2,}[^\Wsui]s|people|more|prs)`);
