import { plural } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { splitCommand, wordsOf } from './command-line.js';

const PLACEHOLDER = /\$([1-9*$])/g;
const MAX_FILLED_IN = 10_000;

/** How many arguments these stages need: the highest of their `$1` to `$9`. */
export function argumentsNeeded(stages: readonly string[]): number {
  return Math.max(0, ...placeholdersIn(stages).map((mark) => Number(mark) || 0));
}

/** The arguments in a line, each as typed: one in quotes keeps them, and so stays one argument. */
export function argumentsIn(line: string): string[] {
  return Array.from(wordsOf(line), ({ start, end }) => line.slice(start, end));
}

/**
 * Puts the arguments in for `$1` to `$9` and `$*`, and a dollar sign for `$$`. Where none is asked for, they go at the
 * end of the first stage. Neither the number of stages nor a command's name can change.
 */
export function fillIn(stages: readonly string[], line: string): string[] {
  const words = argumentsIn(line);
  const valueOf = (mark: string): string =>
    mark === '$' ? '$' : mark === '*' ? line : (words[Number(mark) - 1] ?? '');
  const marks = placeholdersIn(stages);
  if (marks.reduce((length, mark) => length + valueOf(mark).length, 0) > MAX_FILLED_IN) {
    throw new UserError(`That is too long: an alias fills in at most ${plural(MAX_FILLED_IN, 'character')}.`);
  }
  const isAskedFor = marks.some((mark) => mark !== '$');
  return stages.map(splitCommand).map(({ name, rest }, at) => {
    const filled = rest.replace(PLACEHOLDER, (_, mark: string) => valueOf(mark));
    return [name, filled, at === 0 && !isAskedFor ? line : ''].filter(Boolean).join(' ');
  });
}

function placeholdersIn(stages: readonly string[]): string[] {
  return stages.flatMap((stage) => Array.from(stage.matchAll(PLACEHOLDER), ([, mark = '']) => mark));
}
