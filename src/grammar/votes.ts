export interface Vote {
  name: string;
  points: 1 | -1;
  /** The one word after a vote that is all the rest of its line. */
  category?: string;
}

interface Audience {
  isPresent: (nick: string) => boolean;
  /** Words such as `notepad`, which count only in parentheses. */
  isIgnored: (name: string) => boolean;
}

const EDGE = String.raw`\p{L}\p{N}_\[\]\\^{}|\x60`;
const NAME = String.raw`[${EDGE}](?:[${EDGE}\p{M}.-]*[${EDGE}\p{M}])?`;
// What may follow a vote. `;` and `)` after it, or more text at once, mean code.
const END = String.raw`(?=[.,!?…]*(?:\s|$))`;
const PLAIN = new RegExp(String.raw`(?<=^|[\s,])@?(${NAME})(\+\+|--)${END}`, 'gu');
const CLOSING = new RegExp(String.raw`\)(\+\+|--)${END}`, 'gu');
const REPLY = new RegExp(String.raw`^@?(${NAME})[:,] *(\+\+|--)${END}`, 'u');
const CATEGORY = /^\s+([\p{L}\p{N}_][\p{L}\p{M}\p{N}_-]{0,31})$/u;

interface Sighting {
  name: string;
  sign: string;
  start: number;
  end: number;
  form: 'plain' | 'parenthesized' | 'reply';
}

/** The votes in a line of chat, in order. A name may come more than once. */
export function parseVotes(line: string, { isPresent, isIgnored }: Audience): Vote[] {
  if (!line.includes('++') && !line.includes('--')) return [];
  const votes: Vote[] = [];
  let passed = 0;
  for (const { name, sign, start, end, form } of sightings(line)) {
    if (start < passed) continue;
    passed = end;
    const isName = form === 'parenthesized' || (isWord(name) && !isIgnored(name));
    const isMeant = form === 'parenthesized' || (form === 'plain' && start === 0) || isPresent(name);
    if (!isName || !isMeant) continue;
    const category = start === 0 ? CATEGORY.exec(line.slice(end))?.[1] : undefined;
    votes.push({ name, points: sign === '++' ? 1 : -1, ...(category && { category }) });
  }
  return votes;
}

/** More than one character, and not only signs. */
function isWord(name: string): boolean {
  return /[\p{L}\p{N}]/u.test(name) && !/^.\p{M}*$/u.test(name);
}

function sightings(line: string): Sighting[] {
  const read = (match: RegExpExecArray, form: Sighting['form']): Sighting => {
    const [whole, name = '', sign = ''] = match;
    return { name, sign, start: match.index, end: match.index + whole.length, form };
  };
  const found = parenthesized(line);
  const reply = /[:,]/.test(line) && REPLY.exec(line);
  if (reply) found.push(read(reply, 'reply'));
  for (let match; (match = PLAIN.exec(line));) found.push(read(match, 'plain'));
  return found.sort((a, b) => a.start - b.start);
}

function parenthesized(line: string): Sighting[] {
  if (!line.includes(')')) return [];
  const openingOf = new Map<number, number | undefined>();
  const open: number[] = [];
  for (const { 0: bracket, index } of line.matchAll(/[()]/g)) {
    if (bracket === '(') open.push(index);
    else openingOf.set(index, open.pop());
  }
  return [...line.matchAll(CLOSING)].flatMap(({ 1: sign = '', index }) => {
    const start = openingOf.get(index);
    // `f(x)++` is code, and `/wiki/Go_(game)--` an address.
    if (start === undefined || /[^\s,]/.test(line.charAt(start - 1))) return [];
    const name = line.slice(start + 1, index).trim();
    return name ? [{ name, sign, start, end: index + 3, form: 'parenthesized' }] : [];
  });
}
