import { UserError } from './user-error.js';

// More than fit in an IRC line, so only text that was multiplied can reach it.
const MAX_MARKS_IN_A_ROW = 256;
const MARKS_AROUND = /(?<=(\p{M}{0,257}))(\p{M}{0,257})/uy;
const FIRST_MARK = 0x300;

/** Normalizing takes quadratic time in a run of combining marks, and nothing can interrupt it. */
export function refusePilesOfMarks(text: string): void {
  // A run that is too long covers one of these places, so the rest need not be looked at.
  for (let at = MAX_MARKS_IN_A_ROW; at < text.length; at += MAX_MARKS_IN_A_ROW) {
    if (text.charCodeAt(at) < FIRST_MARK) continue;
    MARKS_AROUND.lastIndex = at;
    const [, before = '', after = ''] = MARKS_AROUND.exec(text) ?? [];
    if (before.length + after.length > MAX_MARKS_IN_A_ROW) {
      throw new UserError(`That has too many combining marks: the limit is ${MAX_MARKS_IN_A_ROW} in a row.`);
    }
  }
}
