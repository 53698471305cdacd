import { basename } from 'node:path';
import { packageFile, readLines, UserError } from '../../api.js';
import { fuzzyMatch, fuzzyMatcher, type FuzzyMatch } from '../../grammar/fuzzy.js';
import { withCommas } from '../../base/phrases.js';

const MAX_ITEMS = 5000;
/** A word of a longer name may be further off than a word alone, but not another word altogether. */
const WORD_THRESHOLD = 0.55;

/** Finds the catalogue's name for an item. */
export type Catalogue = (typed: string) => FuzzyMatch | undefined;

/** Reads a file with an item on each line, by default the one that comes with the bot. */
export async function readCatalogue(path = packageFile('data/gifts.txt')): Promise<Catalogue> {
  const label = `The gift catalogue ${basename(path)}`;
  const items = (await readLines(path, { label, maxLength: 200 * MAX_ITEMS })).map(itemOf).filter(Boolean);
  if (items.length === 0) throw new UserError(`${label} is empty. It needs an item on each line.`);
  if (items.length > MAX_ITEMS) throw new UserError(`${label} is over the limit of ${withCommas(MAX_ITEMS)} items.`);

  const match = fuzzyMatcher(items);
  const known = new Map<string, FuzzyMatch | undefined>();
  return (typed) => {
    if (!known.has(typed)) {
      const found = match(typed) ?? match(typed.replace(/^(an?|the|some) /i, ''));
      known.set(typed, found && agreesInEachWord(found) ? found : undefined);
    }
    return known.get(typed);
  };
}

/** A line without its comment, its bullet, or the quotes and empty cells that a spreadsheet adds. */
function itemOf(line: string): string {
  const cell = line
    .replace(/\s+/g, ' ')
    .replace(/(?<![,; ])[,; ]+$/, '')
    .trim();
  const text = /^".*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;
  return text.startsWith('#') ? '' : text.replace(/^[\p{Pd}*•] /u, '');
}

/** `tennis shoes` has most of its letters in common with `tennis socks`, but is no slip for it. */
function agreesInEachWord({ typed, candidate }: FuzzyMatch): boolean {
  const [words, meant] = [typed.trim().split(' '), candidate.split(' ')];
  return words.length !== meant.length || words.every((word) => fuzzyMatch(word, meant, WORD_THRESHOLD));
}
