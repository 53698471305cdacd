import { arg, OUTPUT_LIMITS, UserError, type Arg, type Given } from '../../api.js';
import { plural, quote } from '../../base/phrases.js';

const SHORT_FLAGS = /^-[a-z]+$/i;

/** What a stage works on: the words typed after its flags, and the piped lines. */
interface Input extends Given {
  /** The letters of flags typed as in a shell: `-rn`. */
  flags: string;
}

/** A stage's last argument. Of one-letter flags it takes those in `letters`, so that none is mistaken for a line. */
export function input(letters = ''): Arg<Input> {
  return arg.custom({
    takes: 'words',
    limit: `up to ${plural(OUTPUT_LIMITS.lines, 'line')}`,
    parse({ typed, piped }) {
      const end = typed.findIndex((word) => !SHORT_FLAGS.test(word));
      const shorts = end < 0 ? typed : typed.slice(0, end);
      const flags = shorts.join('').replaceAll('-', '');
      const unknown = [...flags].find((letter) => !letters.includes(letter));
      if (unknown) throw new UserError(`There is no option ${quote(`-${unknown}`)}.`);
      return { flags, typed: typed.slice(shorts.length), piped };
    },
  });
}

/** The piped lines. Without a pipe, each typed word counts as a line. */
export function linesOf({ typed: [stray, ...more], piped }: Given): readonly string[] {
  if (stray === undefined) return piped;
  if (piped.length === 0) return [stray, ...more];
  throw new UserError(`${quote(stray)} is one argument too many, since lines are piped in.`);
}
