import { quote } from '../../base/phrases.js';
import type { Metadata } from '../tree.js';
import type { Warn } from '../warnings.js';
import { type Cursor, type Instruction, instructionOn, joined, type Line } from './lines.js';
import { type ParsedMetadata, parseMetadata } from './metadata.js';

/** How many lines a bracketed value may run on without a leading `=`. */
const VALUE_LINES = 30;

/** The lines that carry an instruction on: `=` in its column, then white space. The `=` is blanked out. */
export function takeContinuations(cursor: Cursor, { indent }: Instruction, start = /^\s*=\s/): Line[] {
  return cursor
    .takeWhile(({ text }) => text[indent] === '=' && start.test(text))
    .map(({ number, text }) => ({ number, text: text.replace('=', ' ') }));
}

/** Lets an open value run on through the next lines, and takes them if it ends there. */
function closedBelow(cursor: Cursor, instruction: Instruction, text: string): ParsedMetadata {
  text += joined(takeContinuations(cursor, instruction));
  const alone = parseMetadata(text);
  const start = cursor.at;
  let longer = alone;
  for (
    let next;
    longer.unclosed && cursor.at - start < VALUE_LINES && (next = cursor.next()) && !instructionOn(next);
  ) {
    text += `\n${next.text}`;
    longer = parseMetadata(text);
  }
  if (longer.rest === '') return longer;
  cursor.at = start;
  return alone;
}

/** Reads the metadata that starts with `text`. Words that are no metadata come back as a line, so that none is lost. */
export function takeMetadata(
  cursor: Cursor,
  instruction: Instruction,
  text: string,
  warn: Warn,
): { metadata: Metadata; stray: Line[] } {
  const { line } = instruction;
  text += `\n${joined(takeContinuations(cursor, instruction, /^\s*=\s+:/))}`;
  let parsed = parseMetadata(text);
  if (parsed.unclosed) parsed = closedBelow(cursor, instruction, text);

  const { metadata, rest, problems } = parsed;
  for (const problem of problems) warn(line, problem);
  if (rest) warn(line, `${quote(rest)} is not metadata, which looks like :name<value>`);
  return { metadata, stray: rest && !rest.startsWith(':') ? [{ number: line, text: rest }] : [] };
}
