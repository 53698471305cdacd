import { parseInteger } from './numbers.js';
import { plural, quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

/** A node of a binary tree. A tree can be too deep for recursion: walk it with a loop. */
export interface Tree {
  readonly value: bigint;
  left?: Tree;
  right?: Tree;
}

const EMPTY = '*';
const ALSO_EMPTY = /^(null|nil|none|undef|[-_.#])$/i;

/**
 * A tree typed in rows, split by `|` or line breaks: `1 | 2 3 | 4 * 5 6`.
 * A row holds two places for each node of the row above. `*` is an empty place, and may be left off a row's end.
 * In brackets the rows may also run on, as in `[1, 2, 3, 4, null, 5, 6]`.
 */
export function parseTree(text: string, maxPlaces: number): Tree {
  const typed = rowsOf(text, maxPlaces);
  const [top = [], ...rows] = typed.length === 1 && /^\s*[[(]/.test(text) ? cutIntoRows(typed.flat()) : typed;
  const [first = EMPTY] = top;
  if (first === EMPTY || top.length > 1) {
    throw new UserError(`A tree starts with one root, not ${quote(top.join(' '))}: type it in rows, as in 1 | 2 3.`);
  }
  const root: Tree = { value: parseInteger(first) };
  let parents = [root];
  for (const [index, row] of rows.entries()) parents = attach(row, index + 2, parents);
  return root;
}

function rowsOf(text: string, maxPlaces: number): string[][] {
  const rows: string[][] = [];
  let places = 0;
  for (const [line] of text.matchAll(/[^|;/\n]+/g)) {
    const row = line.split(/[\s,()[\]]+/, maxPlaces + 2).filter(Boolean);
    if (row.length === 0) continue;
    places += row.length;
    if (places > maxPlaces) throw new UserError(`That tree is too large: the limit is ${plural(maxPlaces, 'place')}.`);
    rows.push(row.map((item) => (ALSO_EMPTY.test(item) ? EMPTY : item)));
  }
  return rows;
}

function cutIntoRows(places: string[]): string[][] {
  const rows: string[][] = [];
  for (let at = 0, width = 1; at < places.length;) {
    const row = places.slice(at, (at += width));
    rows.push(row);
    // What has no parent makes a last row, and is refused there.
    width = 2 * row.filter((item) => item !== EMPTY).length || places.length;
  }
  return rows;
}

/** Hangs a row under its parents, and returns its nodes. */
function attach(row: string[], rowNumber: number, parents: Tree[]): Tree[] {
  const children: Tree[] = [];
  for (const [place, item] of row.entries()) {
    if (item === EMPTY) continue;
    const child: Tree = { value: parseInteger(item) };
    const parent = parents[Math.floor(place / 2)];
    if (!parent) {
      throw new UserError(`${quote(item)} has no parent: row ${rowNumber} has ${plural(2 * parents.length, 'place')}.`);
    }
    parent[place % 2 === 0 ? 'left' : 'right'] = child;
    children.push(child);
  }
  return children;
}
