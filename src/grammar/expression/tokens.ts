import { quote, withCommas } from '../../base/phrases.js';
import { UserError } from '../../base/user-error.js';
import { FUNCTIONS, isFunction, SPELLINGS } from './words.js';

export interface Token {
  /** In its usual spelling. A number has only its digits. */
  text: string;
  isAfterSpace: boolean;
}

/** An open bracket, with the least and the most arguments that it takes. */
interface Bracket {
  least: number;
  most: number;
  spacesItsCommas: boolean;
}

const MAX_TOKENS = 20_000;
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

// A number takes all commas that stand between its digits, and `piecesOf` decides what they mean.
const TOKEN =
  /0x[\da-f][\da-f_]*|0b[01][\d_]*|0o[0-7][\d_]*|(?:\d(?:[,_]?\d)*\.?\d*|\.\d+)(?:e[-+]?\d+)?|log(?:2|10)(?=\s*\()|[a-z_]+|⁻?[⁰¹²³⁴-⁹]+|\*\*|<<|>>|\/\/|\S/g;
const IN_THOUSANDS = /^[1-9]\d{0,2}(,\d{3})+(?![\d,])/;

export function tokensOf(typed: string): Token[] {
  const text = withoutTalk(typed.toLowerCase());
  const tokens: Token[] = [];
  const brackets: Bracket[] = [];
  for (const { 0: match, index } of text.matchAll(TOKEN)) {
    for (const piece of piecesOf(match, brackets.at(-1))) {
      if (piece === '(') {
        const name = tokens.at(-1)?.text;
        const [least, most] = isFunction(name) ? FUNCTIONS[name] : [1, 1];
        brackets.push({ least, most, spacesItsCommas: /^[^)]*, /.test(text.slice(index, index + 200)) });
      }
      if (piece === ')') brackets.pop();
      if (tokens.push({ text: piece, isAfterSpace: text[index - 1] === ' ' }) > MAX_TOKENS) {
        throw new UserError(`That expression is too long: the limit is ${withCommas(MAX_TOKENS)} numbers and signs.`);
      }
    }
  }
  return tokens;
}

export function isNumber(token: string | undefined): token is string {
  return token !== undefined && /^\.?\d/.test(token);
}

/** `what is $6 divided by 2 = ?` is `6 / 2`. */
function withoutTalk(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/^ ?(what is|what['’]s|=)|( ?=)?( ?\?)? ?$/g, '')
    .replace(/[$€£](?=\d)|(?<=\d) ?[€£]|\bmath\./g, '')
    .replaceAll('divided by', '/');
}

function piecesOf(match: string, bracket: Bracket | undefined): string[] {
  if (/^⁻?[⁰¹²³⁴-⁹]/.test(match)) {
    const digits = match.replace(/[^⁻]/g, (digit) => String(SUPERSCRIPTS.indexOf(digit)));
    return digits.startsWith('⁻') ? ['**', '-', digits.slice(1)] : ['**', digits];
  }
  if (!isNumber(match)) return [SPELLINGS.get(match) ?? match];
  const number = match.replaceAll('_', '');
  if (/^0b.*[2-9]|^0o.*[89]/.test(number)) throw new UserError(`${quote(match)} has a digit that its base lacks.`);
  if (!number.includes(',')) return [number];
  if (bracket && partsArguments(number, bracket)) return number.split(/(,)/);
  if (IN_THOUSANDS.test(number)) return [number.replaceAll(',', '')];
  throw strayComma(match);
}

/** `max(1,200)` has two arguments, but `max(1,200, 5)` and `log(1,200)` each have a 1200. */
function partsArguments(number: string, { least, most, spacesItsCommas }: Bracket): boolean {
  return IN_THOUSANDS.test(number) ? least > 1 && !spacesItsCommas && !number.includes(',0') : most > 1;
}

export function strayComma(where: string): UserError {
  return new UserError(
    `I cannot read the comma in ${quote(where)}: decimals take a point, as in 52.5, and a comma groups thousands.`,
  );
}
