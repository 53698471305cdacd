/** Something that `doc` can answer about. */
export interface Entry {
  rank: 'page' | 'member' | 'heading' | 'mention';
  /** The ways to ask for it, from the shortest to the most exact. */
  labels: string[];
  file: string;
  /** Its id in the page that `eggnog doc` writes, and on docs.raku.org. Empty for a whole page. */
  ids: { html: string; raku: string };
  signature: string;
  summary: string;
  /** On a page for those who come from another language, and so the last resort. */
  isAside?: boolean;
  /** For a type: itself, then all that it inherits from, the nearest first. */
  lineage?: string[];
}

/** All text, since a few long strings cross from a worker to the bot much faster than many small objects. */
export interface Catalogue {
  /** Sorted lines, each a key, a tab, and its postings as JSON. */
  keys: string;
  /** A line of JSON for each entry. */
  entries: string;
  /** The names worth suggesting, a line each, the best first. */
  usualNames: string;
}

/** One name of one entry. The lower its cost, the likelier it is what someone means. */
export type Posting = [name: string, cost: number, entryStart: number];

const FAR_BEHIND = 11;

/** In lower case, with no plurals, and with spaces for hyphens. */
export function plainWords(name: string): string {
  return name
    .toLowerCase()
    .replace(/(?<=[a-z])[-_](?=[a-z])/g, ' ')
    .replace(/(?<=[a-z]{2})(?:(?<=x|ss|sh|ch)es|(?<!s)s)(?= |$)/g, '');
}

/** The same for `flip-flops`, `Flip flop` and `flipflop`. */
export function keyOf(name: string): string {
  return plainWords(name).replace(/(?<=[a-z]) (?=[a-z])/g, '');
}

const lineFrom = (text: string, start: number): string => text.slice(start, text.indexOf('\n', start));

/** By bisection, so that a lookup takes no longer in a large folder. */
function postingsFor(key: string, { keys }: Catalogue): Posting[] {
  for (let [low, high] = [0, keys.length]; low < high;) {
    const start = keys.lastIndexOf('\n', Math.floor((low + high) / 2) - 1) + 1;
    const line = lineFrom(keys, start);
    const [found = '', postings = ''] = line.split('\t');
    if (found === key) return JSON.parse(postings) as Posting[];
    if (found < key) low = start + line.length + 1;
    else high = start;
  }
  return [];
}

/** The entries that go by a name, the likeliest first, without those that are far behind it. */
export function entriesNamed(typed: string, catalogue: Catalogue): Entry[] {
  const found = postingsFor(keyOf(typed), catalogue).map(([name, cost, start]) => {
    const entry = JSON.parse(lineFrom(catalogue.entries, start)) as Entry;
    // In code each letter counts: `key` is not `keys`, nor `map` `Map`. In a title it hardly does.
    const [forCase, forSpelling] =
      entry.rank === 'member' || /^[A-Z]+$/.test(name) ? [10, 16] : entry.lineage ? [5, 5] : [1, 2.5];
    const slip = name === typed ? 0 : name.toLowerCase() === typed.toLowerCase() ? forCase : forSpelling;
    return { entry, cost: cost + slip };
  });
  const [best] = found.sort((a, b) => a.cost - b.cost);
  return found.flatMap(({ entry, cost }) => (entry.lineage || cost < (best?.cost ?? 0) + FAR_BEHIND ? [entry] : []));
}
