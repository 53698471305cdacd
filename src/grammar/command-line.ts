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

/** `piped` for an ordinary command, `whole` for one that keeps the pipes after it as its text. */
type StageKind = 'piped' | 'whole' | undefined;

/** Cuts a line at each unquoted ` | ` that a command's name follows. */
export function splitPipeline(line: string, kindOf: (name: string) => StageKind): string[] {
  if (!line.includes('|') || kindOf(splitCommand(line).name) === 'whole') return [line];
  const stages: string[] = [];
  let from = 0;
  let bar: Word | undefined;
  for (const word of wordsOf(line)) {
    const kind = bar && !word.quoted ? kindOf(word.text.toLowerCase()) : undefined;
    if (bar && kind) {
      stages.push(line.slice(from, bar.start).trimEnd());
      if (stages.length === MAX_STAGES) throw new UserError(`A pipe has at most ${MAX_STAGES} stages.`);
      from = word.start;
      if (kind === 'whole') break;
    }
    bar = word.text === '|' && !word.quoted && word.start > 0 ? word : undefined;
  }
  return [...stages, line.slice(from)];
}

/** Reads `--name` and `--name=value`. */
export function parseOption(word: Word): { name: string; value?: string } | undefined {
  const [, name, value] = (!word.quoted && /^--([a-z][\w-]*)(?:=(.*))?$/is.exec(word.text)) || [];
  return name === undefined ? undefined : { name: name.toLowerCase(), value };
}
