// The table that scripts/unicode-names.js writes: a row for each character, such as `2603;SNOWMAN;`.
import { createReadStream } from 'node:fs';
import { packageFile } from '../../api.js';

/** For each text, the first row that holds it. A row counts as opening with a line break. */
export async function rowsHolding(texts: readonly string[]): Promise<(string | undefined)[]> {
  const rows = texts.map((): string | undefined => undefined);
  for await (const page of pages()) {
    for (const [index, text] of texts.entries()) {
      const at = rows[index] ? -1 : page.indexOf(text);
      if (at >= 0) rows[index] = rowAround(at + 1, page);
    }
    if (rows.every(Boolean)) break;
  }
  return rows;
}

/** The first rows with a name in which each word begins. `ending` is a pattern for what must follow each. */
export async function rowsWith(words: readonly string[], ending: string, most: number): Promise<string[]> {
  // The longest word is likely the rarest, so it leads.
  const [lead, ...others] = words.toSorted((a, b) => b.length - a.length).map((word) => `[ ;-]${word}${ending}`);
  const [finder, checks] = [new RegExp(`${lead ?? '(?!)'}.*`, 'g'), others.map((other) => new RegExp(other))];
  const rows: string[] = [];
  for await (const page of pages()) {
    for (const { index } of page.matchAll(finder)) {
      const row = rowAround(index, page);
      if (checks.every((check) => check.test(row)) && rows.push(row) === most) return rows;
    }
  }
  return rows;
}

/** Whole rows, with a line break on each side. Read afresh in pieces, since the table would take megabytes. */
async function* pages(): AsyncGenerator<string, void> {
  let text = '';
  for await (const piece of createReadStream(packageFile('dist/unicode-names.txt'), 'latin1')) {
    text = text.slice(text.lastIndexOf('\n')) + (piece as string);
    yield text.slice(0, text.lastIndexOf('\n') + 1);
  }
}

function rowAround(at: number, page: string): string {
  return page.slice(page.lastIndexOf('\n', at) + 1, page.indexOf('\n', at));
}
