import { createHash } from 'node:crypto';
import { isOldestFirst, leaningOf } from './order.js';
import type { Feed, Item } from './parse.js';

const MAX_ITEMS = 2000;
// Three for each item.
const MAX_KEYS = 12_000;
const EARLIEST = Date.UTC(1995, 0);
const SLACK_MS = 86_400_000;

/** What is remembered of a feed's items. Its lists are words in one string, which is quick to store and to send. */
export interface Memory {
  /** Digests of their ids, links and titles, the oldest first. */
  seen: string;
  /** One key for each item that the feed had last time. */
  shown: string;
  /** When it was first read. */
  since: number;
  /** How far its changes suggest that it has the oldest first. */
  leaning?: number;
}

interface Keyed extends Item {
  /** What tells it from the others. */
  key: string;
  allKeys: string[];
  isKnown: boolean;
}

interface Comparison {
  /** Both have the newest first. */
  items: Item[];
  fresh: Item[];
  isFamiliar: boolean;
  memory: Memory;
}

/** Finds the items that are new since `old`. With no memory, none is. */
export function compare(feed: Feed, old: Memory | undefined, now: number): Comparison {
  const believed = (date = 0): number | undefined => (date > EARLIEST && date < now + SLACK_MS ? date : undefined);
  const dated = feed.items.map((item) => ({ ...item, date: believed(item.date) }));
  const seenBefore = old?.seen.split(' ') ?? [];
  const keyed = withKeys({ ...feed, items: dated }, new Set(seenBefore));
  const known = keyed.filter(({ isKnown }) => isKnown);
  const present = new Set(keyed.flatMap(({ allKeys }) => allKeys));
  const hasLostSome = !!old?.shown.split(' ').some((key) => !present.has(key));
  const leaning = leaningOf(keyed, hasLostSome, old?.leaning);
  const items = (isOldestFirst(known.length > 1 ? known : keyed, leaning) ? keyed.toReversed() : keyed).slice(
    0,
    MAX_ITEMS,
  );
  const slidIn = new Set(old && findSlidIn(items, hasLostSome, old.since));
  const current = new Set(items.toReversed().flatMap(({ allKeys }) => allKeys));
  const seen = [...seenBefore.filter((key) => !current.has(key)), ...current].slice(-MAX_KEYS);
  return {
    items,
    fresh: old ? items.filter((item) => !item.isKnown && !slidIn.has(item)) : [],
    isFamiliar: known.length > 0,
    memory: { seen: seen.join(' '), shown: items.map(({ key }) => key).join(' '), since: old?.since ?? now, leaning },
  };
}

/** An item is known by its id, else its link, else its title: by the first that no other item shares. */
function withKeys({ items: all, link: home }: Feed, seen: ReadonlySet<string>): Keyed[] {
  const items = [...new Map(all.map((item) => [`${item.id} ${item.link} ${item.title}`, item])).values()];
  const rows = items.map((item) => ({
    item,
    byId: item.id && digest(`id ${item.id}`),
    byLink: item.link && item.link !== home ? digest(`link ${item.link}`) : undefined,
    byText: digest(`text ${item.link} ${item.title}`),
  }));
  const uses = new Map<string | undefined, number>();
  for (const key of rows.flatMap(({ byId, byLink }) => [byId, byLink])) uses.set(key, (uses.get(key) ?? 0) + 1);
  // Some feeds make up new ids at each request, or when their site moves.
  const idsHold = rows.length === 1 || rows.some(({ byId }) => byId && seen.has(byId));
  return rows.map(({ item, byId, byLink, byText }) => {
    const key = [byId, byLink].find((one) => one && uses.get(one) === 1) ?? byText;
    const isKnown = seen.has(key) || (!idsHold && seen.has(byText));
    return { ...item, key, isKnown, allKeys: [byId, byLink, byText].filter((one): one is string => !!one) };
  });
}

/** The items beyond all known ones that are from before the feed was followed. A deletion lets such a one back in. */
function findSlidIn(items: readonly Keyed[], hasLostSome: boolean, since: number): Keyed[] {
  const edge = items.findLastIndex(({ isKnown }) => isKnown);
  if (edge < 0) return [];
  const [beyond, edgeDate = 0] = [items.slice(edge + 1), items[edge]?.date];
  // With nothing gone, the feed either grows at its end or has been made longer.
  if (!hasLostSome)
    return beyond.length > 1 ? beyond.filter(({ date }) => date && date < Math.min(edgeDate, since)) : [];
  return beyond.filter(({ date = 0 }) => date <= edgeDate || (!edgeDate && date < since));
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 9);
}
