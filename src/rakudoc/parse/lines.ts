export interface Line {
  /** From 1. */
  number: number;
  text: string;
}

/** A line that starts a block or a directive: `=name rest`. */
export interface Instruction {
  line: number;
  indent: number;
  name: string;
  rest: string;
}

const INSTRUCTION = /^(\s*)=([\p{L}_][\p{L}\p{N}_'-]*)(?:\s|$)/u;

export function instructionOn({ number, text }: Line): Instruction | undefined {
  const [start, indent, name] = INSTRUCTION.exec(text) ?? [];
  if (start === undefined || indent === undefined || name === undefined) return undefined;
  return { line: number, indent: indent.length, name, rest: text.slice(start.length) };
}

export function isBlank({ text }: Line): boolean {
  return !/\S/.test(text);
}

/** Whether a paragraph goes on through this line. */
export function isText(line: Line): boolean {
  return !isBlank(line) && !INSTRUCTION.test(line.text);
}

export function indentOf({ text }: Line): number {
  return text.length - text.trimStart().length;
}

/** The first word, and what follows it. */
export function splitWord(text: string): [word: string, rest: string] {
  const [start = '', word = ''] = /^\s*(\S*)\s*/.exec(text) ?? [];
  return [word, text.slice(start.length)];
}

export function joined(lines: Line[]): string {
  return lines.map((line) => line.text).join('\n');
}

export function withoutBlankEdges(lines: Line[]): Line[] {
  const hasText = (line: Line): boolean => !isBlank(line);
  return lines.slice(Math.max(0, lines.findIndex(hasText)), lines.findLastIndex(hasText) + 1);
}

/** Removes the indentation that all lines share, up to `most` characters. */
export function dedented(lines: Line[], most = Infinity): Line[] {
  const margin = lines.reduce((least, line) => (isBlank(line) ? least : Math.min(least, indentOf(line))), most);
  return margin === 0 ? lines : lines.map(({ number, text }) => ({ number, text: text.slice(margin) }));
}

export class Cursor {
  at = 0;

  constructor(private readonly lines: Line[]) {}

  peek(): Line | undefined {
    return this.lines[this.at];
  }

  next(): Line | undefined {
    return this.lines[this.at++];
  }

  takeWhile(test: (line: Line) => boolean): Line[] {
    const start = this.at;
    for (let line = this.peek(); line && test(line); line = this.peek()) this.at++;
    return this.lines.slice(start, this.at);
  }
}
