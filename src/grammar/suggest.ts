import { fuzzyMatch } from './fuzzy.js';

/** ` Did you mean X?`, to end a message with, or nothing if no name is near. */
export function didYouMean(typed: string, names: Iterable<string>, show = (name: string): string => name): string {
  const match = fuzzyMatch(typed, names);
  return match ? ` Did you mean ${show(match.candidate)}?` : '';
}
