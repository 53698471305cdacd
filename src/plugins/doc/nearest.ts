import { didYouMean } from '../../api.js';
import { plainWords } from './catalogue.js';

const FILLERS = new Set('a an the how what do doe i you to is are in of for with and raku can my'.split(' '));
const MAX_FOUND = 6;

/** So that `reading files` meets `read a file`. */
function stemsOf(text: string): string[] {
  const words = plainWords(text.replace(/[,:;?()/]/g, ' ')).split(' ');
  return words
    .filter((word) => word && !FILLERS.has(word))
    .map((word) => word.replace(/(?<=\w{3})(?:ing|ion|ed|e)$/, ''));
}

/** `multi line` holds `multiline` too. */
function holds(stems: string[], stem: string): boolean {
  return stems.some((one, at) => one === stem || one + stems[at + 1] === stem);
}

/**
 * For words that name nothing: the names that hold them all, the tightest first. Failing that, a hint at a misspelling,
 * or a short name that starts with the longer of two words.
 */
export function nearest(typed: string, usualNames: string): { names: string[]; hint: string } {
  const all = usualNames.split('\n');
  const wanted = stemsOf(typed);
  const ranked = all.map((name, at) => ({ name, stems: stemsOf(name), obscurity: (6 * at) / all.length }));
  const holding = ranked
    .filter(({ stems }) => wanted.length > 0 && wanted.every((stem) => holds(stems, stem)))
    .sort((a, b) => a.stems.length + a.obscurity - b.stems.length - b.obscurity);
  if (holding.length > 0) return { names: holding.slice(0, MAX_FOUND).map(({ name }) => name), hint: '' };

  const isSpeltRight = wanted.length > 1 && wanted.every((stem) => ranked.some(({ stems }) => stems.includes(stem)));
  const hint = isSpeltRight ? '' : didYouMean(typed, all);
  if (hint || wanted.length > 2) return { names: [], hint };
  const [longest] = wanted.toSorted((a, b) => b.length - a.length);
  const single = ranked.find(({ stems }) => stems.length <= 2 && stems[0] === longest);
  return { names: single ? [single.name] : [], hint };
}
