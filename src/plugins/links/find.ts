/** A stretch of a line that holds a link, or several with nothing but marks between them. */
export const LINK = /\bhttps?:\/\/[^\s<>"`\p{Cc}“”«»「」『』（）、。，！？；]+/giu;

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const PUNCTUATION = ".,;:!?'’*…|";

/** The links in a line, without the brackets and punctuation of the sentence around them. */
export function linksIn(line: string): URL[] {
  return line.match(LINK)?.flatMap(linksInStretch) ?? [];
}

function linksInStretch(stretch: string): URL[] {
  const start = stretch.search(/https?:\/\//i);
  if (start < 0) return [];
  const text = stretch.slice(start);
  const end = endOfLink(text);
  let length = end;
  while (PUNCTUATION.includes(text.charAt(length - 1))) length--;
  const url = URL.parse(text.slice(0, length));
  return [...(url ? [url] : []), ...linksInStretch(text.slice(end))];
}

/** A bracket belongs to the link if the link opened it. */
function endOfLink(text: string): number {
  const open: string[] = [];
  for (const { 0: mark, index } of text.matchAll(/[()[\]{}]|[,;|](?=https?:\/\/)/gi)) {
    const closer = CLOSERS[mark];
    if (closer) open.push(closer);
    else if (open.pop() !== mark) return index;
  }
  return text.length;
}

/** Whether the link leads to one of these hosts, or to one under it. */
export function isAmong({ hostname, host }: URL, hosts: readonly string[]): boolean {
  return hosts.some((written) => {
    const listed = URL.parse(`http://${written.replace(/^(https?:\/\/)?(\*?\.)?/i, '')}`);
    return listed?.port ? listed.host === host : `.${hostname.replace(/\.$/, '')}`.endsWith(`.${listed?.hostname}`);
  });
}
