/** Where the inside of a markup code starts and stops, and where the code ends. */
export interface Extent {
  start: number;
  stop: number;
  end: number;
}

/** The widest opener is `<<<<<`. */
const WIDE = [['«', '»'] as const, ...[2, 3, 4, 5].map((n) => ['<'.repeat(n), '>'.repeat(n)] as const)];

/** Pairs `«»` and `<<>>`, which an author chooses so that the single angles inside need not balance. */
function matchWide(text: string, opener: string, closer: string, extents: Map<number, Extent>): void {
  const open: number[] = [];
  for (const { 0: bracket, index } of text.matchAll(new RegExp(`${opener}|${closer}`, 'g'))) {
    if (bracket === opener) {
      open.push(index);
      continue;
    }
    const at = open.pop();
    if (at === undefined || !/\p{Lu}$/u.test(text.slice(Math.max(0, at - 2), at))) continue;
    const start = at + opener.length;
    // In `C<<%h<a>>>` the first of the closing angles belongs to the code.
    const isInner = opener !== '«' && text[index + closer.length] === '>' && endsInOpenAngle(text, start, index);
    const stop = isInner ? index + 1 : index;
    extents.set(at, { start, stop, end: stop + closer.length });
  }
}

function endsInOpenAngle(text: string, start: number, stop: number): boolean {
  let at = stop - 1;
  while (at >= start && !'<> '.includes(text.charAt(at))) at--;
  return at >= start && at < stop - 1 && text[at] === '<';
}

/**
 * Finds the partner of every opening bracket that has one, by the opener's position. Doing that first, in a few
 * passes, is what keeps the parser linear however many codes are left unclosed.
 */
export function matchBrackets(text: string): Map<number, Extent> {
  const extents = new Map<number, Extent>();
  for (const [opener, closer] of WIDE) if (text.includes(opener)) matchWide(text, opener, closer, extents);

  // Single angles pair only with others inside the same wide brackets.
  const outer: { open: number[]; wide?: Extent }[] = [];
  let here: (typeof outer)[number] = { open: [] };
  let skipTo = 0;
  for (let index = 0; index < text.length; index++) {
    const bracket = text[index];
    if (bracket !== '<' && bracket !== '>' && bracket !== '«') continue;
    while (here.wide && index >= here.wide.stop) {
      skipTo = Math.max(skipTo, here.wide.end);
      here = outer.pop() ?? { open: [] };
    }
    if (index < skipTo) continue;
    const wide = extents.get(index);
    if (wide) {
      outer.push(here);
      here = { open: [], wide };
      skipTo = wide.start;
    } else if (bracket === '<') {
      here.open.push(index);
    } else if (bracket === '>') {
      const at = here.open.pop();
      if (at !== undefined) extents.set(at, { start: at + 1, stop: index, end: index + 1 });
    }
  }
  return extents;
}

/** The text with each outermost markup code blotted out, so that a search for separators skips them. */
export function maskMarkup(text: string): string {
  if (!/[<«]/.test(text)) return text;
  const extents = matchBrackets(text);
  let masked = '';
  for (const { 0: code, index } of text.matchAll(/\p{Lu}(?=[<«])/gu)) {
    const extent = extents.get(index + code.length);
    if (extent && index >= masked.length) masked += text.slice(masked.length, index) + 'x'.repeat(extent.end - index);
  }
  return masked + text.slice(masked.length);
}
