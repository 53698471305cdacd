import { quote, withCommas } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

export type BinaryOperator = '+' | '-' | '*' | '/' | '%' | '**';
export type UnaryOperator = 'negate' | 'sqrt' | '!';
export type Name = 'pi' | 'e' | 'ans';

/** One step of an expression in postfix order, which a loop and a stack can evaluate. */
export type Step =
  | { kind: 'number'; text: string }
  | { kind: 'name'; name: Name }
  | { kind: 'unary'; operator: UnaryOperator }
  | { kind: 'binary'; operator: BinaryOperator };

const MAX_TOKENS = 20_000;
export const MAX_NESTING = 500;

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z_]+|\*\*|\S/giu;
const SPELLINGS = new Map(Object.entries({ '^': '**', '×': '*', '÷': '/', '−': '-', π: 'pi', '√': 'sqrt' }));
const NAMES = ['pi', 'e', 'ans'] as const;

/**
 * Parses arithmetic. From loosest to tightest: `+ -`, `* / %`, a sign, `**` (to the right), `!`, `sqrt`.
 * So `-2**2` is -4, and `2**3!` is 64.
 */
export function parseExpression(text: string): Step[] {
  const tokens = tokensOf(text);
  const steps: Step[] = [];
  let position = 0;
  let nesting = 0;

  function take<Token extends string>(...wanted: Token[]): Token | undefined {
    const token = wanted.find((candidate) => candidate === tokens[position]);
    if (token) position += 1;
    return token;
  }

  function nested(parse: () => void): void {
    if (++nesting > MAX_NESTING) throw new UserError(`That is nested too deeply: the limit is ${MAX_NESTING} levels.`);
    parse();
    nesting -= 1;
  }

  function chain(operators: BinaryOperator[], operand: () => void): void {
    operand();
    for (let operator = take(...operators); operator; operator = take(...operators)) {
      operand();
      steps.push({ kind: 'binary', operator });
    }
  }

  function sum(): void {
    chain(['+', '-'], () => chain(['*', '/', '%'], signed));
  }

  function signed(): void {
    const sign = take('+', '-');
    if (!sign) return power();
    nested(signed);
    if (sign === '-') steps.push({ kind: 'unary', operator: 'negate' });
  }

  function power(): void {
    atom();
    while (take('!')) steps.push({ kind: 'unary', operator: '!' });
    if (!take('**')) return;
    nested(signed);
    steps.push({ kind: 'binary', operator: '**' });
  }

  function atom(): void {
    const token = tokens[position] ?? '';
    const name = take(...NAMES);
    if (name) {
      steps.push({ kind: 'name', name });
    } else if (take('sqrt')) {
      nested(atom);
      steps.push({ kind: 'unary', operator: 'sqrt' });
    } else if (take('(')) {
      nested(sum);
      if (!take(')')) throw expected('an operator or ")"');
    } else if (/^\.?\d/.test(token)) {
      position += 1;
      steps.push({ kind: 'number', text: token });
    } else if (/^[a-z_]/.test(token)) {
      throw new UserError(`I don't know ${quote(token)}: the names are sqrt, ${NAMES.join(', ')}.`);
    } else {
      throw expected('a number');
    }
  }

  function expected(what: string): UserError {
    const [before, token] = [tokens[position - 1], tokens[position]];
    const where = before === undefined ? 'at the start' : `after ${quote(before)}`;
    return new UserError(`Expected ${what} ${where}${token === undefined ? '' : `, not ${quote(token)}`}.`);
  }

  sum();
  if (position < tokens.length) throw expected('one of + - * / % ** !');
  return steps;
}

function tokensOf(text: string): string[] {
  const tokens: string[] = [];
  for (const [token] of text.matchAll(TOKEN)) {
    if (tokens.push(SPELLINGS.get(token) ?? token.toLowerCase()) > MAX_TOKENS) {
      throw new UserError(`That expression is too long: the limit is ${withCommas(MAX_TOKENS)} numbers and signs.`);
    }
  }
  return tokens;
}
