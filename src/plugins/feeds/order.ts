// At which end a feed has its newest items. Without dates, an item that is added at the far end while another is
// dropped looks just like an old one that a deletion has let in, so only the feed's habits can tell them apart.
import type { Item } from './parse.js';

const LEANING = { least: -2, enough: 2, most: 3 };
const MIN_NUMBERED = 3;

/** Most feeds have the newest first, so it takes a clear majority of dates, or else a habit, to think otherwise. */
export function isOldestFirst(items: readonly Item[], leaning: number): boolean {
  const steps = stepsIn(items.flatMap(({ date }) => date ?? []));
  if (!steps.some(Boolean)) return leaning >= LEANING.enough;
  return steps.filter((step) => step > 0).length > Math.max(1, items.length - 1) * 0.66;
}

/** Rises when items arrive at the bottom, and falls when they arrive at the top. Numbered items give it a start. */
export function leaningOf(
  items: readonly (Item & { isKnown: boolean })[],
  hasLostSome: boolean,
  before = LEANING.enough * countingOf(items),
): number {
  if (!items.some(({ isKnown }) => isKnown)) return before;
  const end = Number(items[0]?.isKnown) - Number(items.at(-1)?.isKnown);
  // With nothing gone, no deletion can be the cause.
  return Math.max(LEANING.least, Math.min(LEANING.most, before + end * (hasLostSome ? 1 : 2)));
}

/** 1 if the ids, links or titles differ only in a number that goes up, -1 if it goes down, else 0. */
function countingOf(items: readonly Item[]): number {
  if (items.length < MIN_NUMBERED) return 0;
  for (const field of ['id', 'link', 'title'] as const) {
    const texts = items.map((item) => item[field] ?? '');
    if (new Set(texts.map((text) => text.replace(/\d+/g, '0'))).size > 1) continue;
    const [way = 0, ...others] = new Set(stepsIn(texts.map((text) => Number(text.replace(/\D/g, '').slice(-15)))));
    if (way !== 0 && others.length === 0) return way;
  }
  return 0;
}

function stepsIn(numbers: readonly number[]): number[] {
  return numbers.slice(1).map((number, at) => Math.sign(number - (numbers[at] ?? number)));
}
