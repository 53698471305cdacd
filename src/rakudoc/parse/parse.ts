import { withCommas } from '../../base/phrases.js';
import { typeKey } from '../block-types.js';
import { LIMITS } from '../limits.js';
import { Scoped } from '../scoped.js';
import type { Document, Node } from '../tree.js';
import { Warnings } from '../warnings.js';
import { BlockReader } from './blocks.js';
import { printable } from './characters.js';
import { DeclaratorReader } from './declarators.js';
import type { ParseContext } from './leaves.js';
import { Cursor } from './lines.js';

export interface ParseOptions {
  /** The name that warnings carry. */
  file?: string;
  /** Whether text outside blocks is Raku code. By default the file's extension decides. */
  isSource?: boolean;
}

const NOTHING: ReadonlySet<string> = new Set();

export function isSourceFile(file: string): boolean {
  return /\.(raku|rakumod|rakutest|pm6|pl6|p6)$/i.test(file);
}

/** With plain line ends, and with no byte order mark or control character. */
export function cleaned(text: string): string {
  return printable(
    text
      .replace(/^\uFEFF/, '')
      .replace(/\r\n?/g, '\n')
      .replace(/[\v\f]/g, ' '),
  );
}

function readSource(cursor: Cursor, context: ParseContext): Node[] {
  const declarators = new DeclaratorReader(cursor, context);
  const blocks = new BlockReader(cursor, context).nodes((line) => {
    cursor.next();
    declarators.read(line);
    return [];
  });
  return [...blocks, ...declarators.finish()].sort((a, b) => a.line - b.line);
}

/** Parses any text. A mistake in it becomes a warning, never an exception. */
export function parse(text: string, { file = 'document', isSource = isSourceFile(file) }: ParseOptions = {}): Document {
  const warnings = new Warnings();
  const allowed = new Scoped<ReadonlySet<string>>();
  const context: ParseContext = {
    allowed,
    cells: LIMITS.cells,
    warn: (line, message) => warnings.add({ file, line }, message),
    allowedIn: (code) => allowed.get(typeKey(code)) ?? NOTHING,
  };

  const lines = cleaned(text.slice(0, LIMITS.size)).split('\n');
  if (text.length > LIMITS.size) {
    context.warn(lines.length, `a file has at most ${withCommas(LIMITS.size)} characters; the rest is left out`);
  }

  const cursor = new Cursor(lines.map((line, at) => ({ number: at + 1, text: line })));
  const content = isSource ? readSource(cursor, context) : new BlockReader(cursor, context).nodes();
  return { file, content, warnings: warnings.list() };
}
