import { UserError } from '../base/user-error.js';

const MAX_STAGES = 8;
const CLOSING_QUOTES = new Map([
  ['"', '"'],
  ["'", "'"],
  ['“', '”'],
  ['‘', '’'],
]);

export interface Word {
  /** Without its quotes, if they group. */
  text: string;
  quoted: boolean;
  start: number;
  end: number;
}

/** Splits at white space. A quote groups only if it opens a word and its next match ends one. */
export function* wordsOf(line: string): Generator<Word, void> {
  const run = /\S+/g;
  // The next place of each closing quote is remembered, or a line of opening quotes would take quadratic time.
  const nextClosing = new Map<string, number>();
  for (let match = run.exec(line); match; match = run.exec(line)) {
    const start = match.index;
    const closing = CLOSING_QUOTES.get(line.charAt(start));
    if (closing) {
      let close = nextClosing.get(closing) ?? start;
      if (close !== -1 && close <= start) close = line.indexOf(closing, start + 1);
      nextClosing.set(closing, close);
      if (close !== -1 && !/\S/.test(line.charAt(close + 1))) {
        run.lastIndex = close + 1;
        yield { text: line.slice(start + 1, close), quoted: true, start, end: close + 1 };
        continue;
      }
    }
    yield { text: match[0], quoted: false, start, end: run.lastIndex };
  }
}

/** A command's name in lower case, and the text after it as typed. */
export function splitCommand(stage: string): { name: string; rest: string } {
  const text = stage.trim();
  const end = text.search(/\s|$/);
  return { name: text.slice(0, end).toLowerCase(), rest: text.slice(end).trimStart() };
}

/**
 * `piped` for an ordinary command, and `whole` for one that keeps the pipes after it as its text.
 * One with a syntax of its own says how many characters after its name it `keeps`.
 */
type StageKind = 'piped' | 'whole' | { keeps: number } | undefined;

type KindOf = (name: string, rest: string) => StageKind;

/** Cuts a line at each unquoted ` | ` that a command's name follows. */
export function splitPipeline(line: string, kindOf: KindOf): string[] {
  if (!line.includes('|')) return [line];
  const stages: string[] = [];
  let left = line;
  for (let bar = barEnding(left, kindOf); bar >= 0; bar = barEnding(left, kindOf)) {
    stages.push(left.slice(0, bar).trimEnd());
    if (stages.length === MAX_STAGES) throw new UserError(`A pipe has at most ${MAX_STAGES} stages.`);
    left = left.slice(bar + 1).trimStart();
  }
  return [...stages, left];
}

/** The index of the `|` that ends the first stage, or -1. */
function barEnding(line: string, kindOf: KindOf): number {
  const { name, rest } = splitCommand(line);
  const kind = kindOf(name, rest);
  if (kind === 'whole') return -1;
  if (typeof kind === 'object') return line.trimEnd().length - rest.length + kind.keeps;
  let bar: Word | undefined;
  for (const word of wordsOf(line)) {
    if (bar && !word.quoted && kindOf(word.text.toLowerCase(), line.slice(word.end).trim())) return bar.start;
    bar = word.text === '|' && !word.quoted && word.start > 0 ? word : undefined;
  }
  return -1;
}

/** Reads `--name` and `--name=value`. */
export function parseOption(word: Word): { name: string; value?: string } | undefined {
  const [, name, value] = (!word.quoted && /^--([a-z][\w-]*)(?:=(.*))?$/is.exec(word.text)) || [];
  return name === undefined ? undefined : { name: name.toLowerCase(), value };
}
