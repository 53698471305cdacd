import { affixes, stem, sound } from './forms.js';
import { slipCost } from './slips.js';

/** Matching only as a plural or only by sound costs something, and makes further slips dearer. */
const PLURAL_COST = 0.3;
const SOUND_COST = 0.5;
const REWRITE_FACTOR = 1.3;
/** For each sound that was typed and is nowhere in the other word. */
const FOREIGN_SOUND_COST = 0.1;
/** Someone who types a whole prefix or suffix most likely means it: `reconstruct` is no slip for `deconstruct`. */
const OTHER_PREFIX_COST = 0.3;
const OTHER_SUFFIX_COST = 0.2;
/** Many words share `pre` or `ation`, so such letters count for less of a word. */
const AFFIX_WEIGHT = 0.35;

/** What `similarity` needs to know of a word. */
export interface Profile {
  written: string[];
  stem: string[];
  spoken: string[];
  prefix: string;
  suffix: string;
}

export function profileOf(folded: string): Profile {
  const [prefix, suffix] = affixes(folded);
  return { written: [...folded], stem: [...stem(folded)], spoken: [...sound(folded)], prefix, suffix };
}

/** From 0 to 1: how likely it is that the one word was typed for the other. */
export function similarity(typed: Profile, meant: Profile): number {
  let cost = Math.min(
    slipCost(typed.written, meant.written),
    slipCost(typed.stem, meant.stem) * REWRITE_FACTOR + PLURAL_COST,
    slipCost(typed.spoken, meant.spoken) * REWRITE_FACTOR + SOUND_COST,
  );
  cost += FOREIGN_SOUND_COST * new Set(typed.spoken.filter((letter) => !meant.spoken.includes(letter))).size;
  let length = (typed.written.length + 3 * meant.written.length) / 4;

  if (typed.prefix === meant.prefix) length -= (1 - AFFIX_WEIGHT) * typed.prefix.length;
  else if (typed.prefix) cost += OTHER_PREFIX_COST;
  if (typed.suffix === meant.suffix) length -= (1 - AFFIX_WEIGHT) * typed.suffix.length;
  else if (typed.suffix) cost += OTHER_SUFFIX_COST;

  // A longer word has room for more slips, but twice as long is far from twice as many.
  return Math.max(0, 1 - cost / (2 * Math.sqrt(length)));
}
