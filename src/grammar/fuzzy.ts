import { distance } from 'fastest-levenshtein';

/** The candidate that a piece of text most likely means. */
export interface FuzzyMatch {
  candidate: string;
  typed: string;
  /** From 0 (nothing alike) to 1 (the same). */
  score: number;
}

const DEFAULT_THRESHOLD = 0.7;
const MAX_LENGTH = 100;

/** The best of the candidates for this text, or nothing if none scores `threshold`. */
export function fuzzyMatch(text: string, candidates: Iterable<string>, threshold?: number): FuzzyMatch | undefined {
  return fuzzyMatcher(candidates, threshold)(text);
}

/** `fuzzyMatch` for many texts: the candidates are prepared once. */
export function fuzzyMatcher(
  candidates: Iterable<string>,
  threshold = DEFAULT_THRESHOLD,
): (text: string) => FuzzyMatch | undefined {
  const prepared = Array.from(candidates, (candidate) => ({ candidate, folded: fold(candidate) }));
  return (typed) => {
    const text = fold(typed);
    let best: FuzzyMatch | undefined;
    for (const { candidate, folded } of prepared) {
      const edits = (distance(text, folded) + distance(sorted(text), sorted(folded))) / 2;
      const score = 1 - edits / Math.max(text.length, folded.length, 1);
      if (score >= threshold && score > (best?.score ?? -1)) best = { candidate, typed, score };
    }
    return best;
  };
}

function fold(text: string): string {
  return text.slice(0, MAX_LENGTH).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

function sorted(text: string): string {
  return [...text].sort().join('');
}
