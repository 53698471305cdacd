import { integersOf, listItems, MAX_LIST_LENGTH } from './lists.js';
import { quote, withCommas } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

export interface Point {
  readonly x: bigint;
  readonly y: bigint;
}

/** Integer points: `(1,1), (2,2)`, `[[1, 1], [2, 2]]`, `1,1 2,2`, a pair on each line, or just `1 1 2 2`. */
export function parsePoints(text: string, max: number): Point[] {
  const values = integersOf(listItems(text, Math.max(2 * max, MAX_LIST_LENGTH)));
  if (values.length > 2 * max) throw new UserError(`That is too many points: the limit is ${withCommas(max)}.`);
  const unpaired = markedPoints(text).find((piece) => piece.match(/\d+/g)?.length !== 2);
  if (unpaired !== undefined) throw notAPoint(unpaired);

  const points: Point[] = [];
  let x: bigint | undefined;
  for (const value of values) {
    if (x !== undefined) points.push({ x, y: value });
    x = x === undefined ? value : undefined;
  }
  if (x !== undefined) throw notAPoint(String(x));
  return points;
}

/** The pieces that the text itself marks as points: one missing coordinate must not shift all the pairs after it. */
function markedPoints(text: string): string[] {
  const bracketed = text.match(/[([][^()[\]]*[)\]]/g);
  if (bracketed) return bracketed;
  const pieces = /\d,[^\s,]/.test(text) ? text.split(/\s+/) : text.split('\n');
  const filled = pieces.filter((piece) => /\d/.test(piece));
  const holdsPairs = filled.length > 1 && filled.some((piece) => piece.match(/\d+/g)?.length === 2);
  return holdsPairs ? filled : [];
}

function notAPoint(text: string): UserError {
  return new UserError(`${quote(text)} is not a point: give two integers, such as (3,1).`);
}
