// An edit distance in which the slips that people often make cost less than the ones they rarely make.

/**
 * What each slip costs, where one plainly wrong letter costs 1. `first` and `last` come on top, since people seldom
 * get the edges of a word wrong. bench/fuzzy.js shows what a change here does.
 */
const COST = {
  extra: { doubled: 0.15, vowel: 0.45, other: 0.5, first: 0.9, last: 0.15 },
  missing: { doubled: 0.35, vowel: 0.5, other: 0.6, first: 0.7, last: 0 },
  swapped: 0.3,
  threeJumbled: 0.45,
  alike: 0.6,
  nextKey: 0.85,
  wrong: 1,
  first: 0.3,
};

const VOWELS = 'aeiouy';
const ALIKE = [VOWELS, 'ckq', 'csz', 'sx', 'gj', 'fv', 'mn', 'dt', 'bp', 'uw'];
const KEY_ROWS = ['qwertyuiop', 'asdfghjkl', 'zxcvbnm'];

/** The cost of the cheapest slips that turn what was meant into what was typed. Both are lists of characters. */
export function slipCost(typed: readonly string[], meant: readonly string[]): number {
  const extra = gapCosts(typed, COST.extra);
  const missing = gapCosts(meant, COST.missing);
  const width = meant.length + 1;
  const table = new Array<number>((typed.length + 1) * width).fill(0);
  /** The cost for the first `t` typed and the first `m` meant characters. */
  const upTo = (t: number, m: number): number => (t < 0 || m < 0 ? Infinity : (table[t * width + m] ?? Infinity));

  for (let t = 0; t <= typed.length; t++) {
    for (let m = t === 0 ? 1 : 0; m <= meant.length; m++) {
      let least = Math.min(upTo(t - 1, m) + (extra[t] ?? 0), upTo(t, m - 1) + (missing[m] ?? 0));
      // The last one, two or three characters of each word may stand for those of the other.
      for (let count = 1; count <= Math.min(3, t, m); count++) {
        const cost = count === 1 ? replacementCost(typed[t - 1], meant[m - 1]) : jumbleCost(typed, t, meant, m, count);
        const atStart = cost > 0 && (t === count || m === count);
        least = Math.min(least, upTo(t - count, m - count) + cost + (atStart ? COST.first : 0));
      }
      table[t * width + m] = least;
    }
  }
  return upTo(typed.length, meant.length);
}

/** What it costs that the other word lacks this word's nth character, counting from 1. */
function gapCosts(word: readonly string[], cost: typeof COST.extra): number[] {
  const costs = word.map((character, i) => {
    if (character === word[i - 1]) return cost.doubled;
    return (
      (VOWELS.includes(character) ? cost.vowel : cost.other) +
      (i === 0 ? cost.first : i === word.length - 1 ? cost.last : 0)
    );
  });
  return [0, ...costs];
}

function replacementCost(typed = '', meant = ''): number {
  return typed === meant ? 0 : (LIKELY_REPLACEMENTS.get(typed)?.get(meant) ?? COST.wrong);
}

const LIKELY_REPLACEMENTS = likelyReplacements();

function likelyReplacements(): Map<string, Map<string, number>> {
  const costs = new Map<string, Map<string, number>>();
  const allow = (letters: string, cost: number): void => {
    for (const a of letters)
      for (const b of letters) costs.set(a, (costs.get(a) ?? new Map<string, number>()).set(b, cost));
  };
  for (const row of KEY_ROWS) for (let i = 1; i < row.length; i++) allow(row.slice(i - 1, i + 1), COST.nextKey);
  for (const letters of ALIKE) allow(letters, COST.alike);
  return costs;
}

/** What it costs that the `count` characters before `aEnd` are those before `bEnd` in another order, if they are. */
function jumbleCost(a: readonly string[], aEnd: number, b: readonly string[], bEnd: number, count: number): number {
  if (count === 2) return a[aEnd - 1] === b[bEnd - 2] && a[aEnd - 2] === b[bEnd - 1] ? COST.swapped : Infinity;
  if (a[aEnd - 1] !== b[bEnd - 3] && a[aEnd - 3] !== b[bEnd - 1]) return Infinity;
  const letters = (word: readonly string[], end: number): string =>
    word
      .slice(end - 3, end)
      .sort()
      .join('');
  return letters(a, aEnd) === letters(b, bEnd) ? COST.threeJumbled : Infinity;
}
