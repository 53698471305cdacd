import { readFile } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { packageFile, UserError } from '../../api.js';
import { quote } from '../../base/phrases.js';

export const MAX_MATCHES = 30;
const MAX_CHARACTERS = 30;
const ROWS_A_TURN = 1000;
const NAME = /^[:&]?[a-z][\w -]*[a-z\d][:;?]?$/i;
const NUMBERED = /(?:u\+?|0x|\\[ux]\{?|&#x)([\da-f]{1,8})[};]?|&#(\d{1,7});?/gi;
/** Where Unicode's word is not the one that people use. */
const UNICODE_WORDS: [RegExp, string][] = [
  [/LAMBDA/, 'LAMDA'],
  [/UMLAUT/, 'DIAERESIS'],
  [/BACKSLASH/, 'REVERSE SOLIDUS'],
  [/NON.?BREAKING SPACE/, 'NO-BREAK SPACE'],
  [/^(LEFT|RIGHT|UP|DOWN) ARROW$/, '$1WARDS ARROW'],
  [/^(RED )?HEART$/, 'HEAVY BLACK HEART'],
  [/^SMILEY?( FACE)?$/, 'SMILING FACE'],
  [/^(CHECKMARK|TICK)$/, 'CHECK MARK'],
  [/\bPOOP\b/, 'POO'],
];

/** A line for each character that was typed, numbered or named. */
export async function describeCharacters(typed: string): Promise<string[]> {
  // scripts/unicode-names.js writes it. It is read each time, since keeping it would cost more than reading does.
  const table = (await readFile(packageFile('dist/unicode-names.txt'))).toString('latin1');
  const text = typed.replace(/^ +| +$/g, '') || typed;
  const points = numbersIn(text);
  if (points) return points.map((point) => describe([point], table));
  const quoted = /^["'“‘](.+)["'”’]$/su.exec(text)?.[1];
  // Quotes round one word ask for its letters.
  if (NAME.test(quoted?.includes(' ') ? quoted : text)) {
    const found = await search(quoted ?? text, table);
    if (found.length > 0) return found;
    if (!quoted) throw new UserError(`No character is named ${quote(text)}. For its own letters, put it in quotes.`);
  }
  const characters = (quoted ?? text).match(/\p{RI}{2}|./gsu) ?? [];
  if (characters.length > MAX_CHARACTERS) throw tooMany();
  return characters.map((character) => describe(Array.from(character, codeOf), table));
}

function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

/** `U+2603`, `0x2603`, `\u2603` or `&#9731;`. Bare digits may be hexadecimal or decimal, so they give both. */
function numbersIn(text: string): number[] | undefined {
  let points: number[];
  if (/^\d{2,6}$/.test(text)) points = [parseInt(text, 16), Number(text)].filter((point) => point <= 0x10ffff);
  else if (/^(?=.*\d)[\da-f]{4,6}$/i.test(text)) points = [parseInt(text, 16)];
  else if (!/[\d+\\]/.test(text) || /[^\s,]/.test(text.replace(NUMBERED, ''))) return undefined;
  else points = Array.from(text.matchAll(NUMBERED), ([, hex, decimal]) => (hex ? parseInt(hex, 16) : Number(decimal)));
  if (points.some((point) => point > 0x10ffff)) throw new UserError('Unicode ends at U+10FFFF.');
  if (points.length > MAX_CHARACTERS) throw tooMany();
  // Joined and taken apart again, the halves of `\ud83d\ude00` become one character.
  return Array.from(String.fromCodePoint(...points), codeOf);
}

function describe(points: number[], table: string): string {
  const numbers = points.map((point) => point.toString(16).toUpperCase().padStart(4, '0')).join(' ');
  const at = table.indexOf(`\n${numbers};`);
  if (at >= 0) return show(rowAround(at + 1, table));
  const isIdeograph = /\p{Unified_Ideograph}/u.test(String.fromCodePoint(...points));
  return show(`${numbers};${isIdeograph ? `CJK UNIFIED IDEOGRAPH-${numbers}` : '(no name)'}`);
}

/** The character of just that name, or else those whose names hold each word, or the start of each. */
async function search(name: string, table: string): Promise<string[]> {
  const entity = name.replace(/^&|[;?]$/g, '');
  const plain = UNICODE_WORDS.reduce((text, [usual, official]) => text.replace(usual, official), entity.toUpperCase());
  const words = [...new Set(plain.match(/[A-Z\d]+/g))];
  const spellings = [`;${words.join(' ')};`, `;${plain};`, `;&${entity};`];
  const exact = (name.startsWith('&') ? spellings.toReversed() : spellings)
    .map((spelling) => table.indexOf(spelling))
    .find((at) => at >= 0 && table[at] === ';');
  if (exact !== undefined) return [show(rowAround(exact, table))];
  const whole = await rowsWith(words, '\\b', table);
  const rows = whole.length > 0 ? whole : await rowsWith(words, '', table);
  return rows.map((row, at) => (at < MAX_MATCHES ? show(row) : '… and more: add a word to narrow it down.'));
}

/** One more than the limit, if there are more. `ending` is what must follow each word. */
async function rowsWith(words: string[], ending: string, table: string): Promise<string[]> {
  // The longest word is likely the rarest, so it leads.
  const [lead, ...others] = words.toSorted((a, b) => b.length - a.length).map((word) => `[ ;-]${word}${ending}`);
  const [finder, checks] = [new RegExp(lead ?? '^$', 'g'), others.map((other) => new RegExp(other))];
  const rows: string[] = [];
  for (let match, seen = 1; rows.length <= MAX_MATCHES && (match = finder.exec(table)); seen++) {
    if (seen % ROWS_A_TURN === 0) await nextTurn();
    const row = rowAround(match.index, table);
    if (checks.every((check) => check.test(row))) rows.push(row);
    finder.lastIndex = table.indexOf('\n', match.index) + 1 || table.length + 1;
  }
  return rows;
}

function rowAround(at: number, table: string): string {
  return table.slice(table.lastIndexOf('\n', at) + 1, table.indexOf('\n', at));
}

/** What is invisible, or could steer a terminal, is named and not shown. A mark stands on a dotted circle. */
function show(row: string): string {
  const [numbers = '', name] = row.split(';');
  const text = String.fromCodePoint(...numbers.split(' ').map((hex) => parseInt(hex, 16)));
  const isHidden = /[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]/u.test(text);
  const sample = isHidden ? '' : `${/\p{M}/u.test(text) ? '◌' : ''}${text} `;
  return `${sample}U+${numbers.replace(' ', ' U+')} ${name}`;
}

function tooMany(): UserError {
  return new UserError(`That is too many: the limit is ${MAX_CHARACTERS} characters.`);
}
