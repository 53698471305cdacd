import { type Catalogue, type Entry, keyOf, type Posting } from '../catalogue.js';
import { labelsOf, namesOf } from './names.js';
import type { Standing } from './rank.js';
import type { Topic } from './topics.js';

/** Of the hundred types that have a `new`, nobody reads past the first few. */
const MAX_POSTINGS = 20;

export function catalogueOf(topics: Topic[], standing: Standing, lineageOf: (type: string) => string[]): Catalogue {
  const postings = new Map<string, Posting[]>();
  const usualNames = new Set<string>();
  let entries = '';
  for (const { topic, cost } of topics
    .map((one) => ({ topic: one, cost: standing.costOf(one) }))
    .sort((a, b) => a.cost - b.cost)) {
    const { rank, kind, owner, name, file, ids, signature, summary } = topic;
    for (const [one, extra] of namesOf(topic)) {
      const all = postings.get(keyOf(one)) ?? [];
      all.push([one, Math.round((cost + extra) * 100) / 100, entries.length]);
      postings.set(keyOf(one), all);
    }
    const lineage = rank === 'page' && kind === 'type' ? lineageOf(owner) : undefined;
    const isAside = standing.isAside(topic) || undefined;
    const entry: Entry = { rank, labels: labelsOf(topic), file, ids, signature, summary, lineage, isAside };
    entries += `${JSON.stringify(entry)}\n`;
    if (isAside) continue;
    usualNames.add(lineage ? owner : name);
    if (rank === 'member') usualNames.add(`${owner}.${name}`);
  }
  const best = (key: string): Posting[] => (postings.get(key) ?? []).sort((a, b) => a[1] - b[1]).slice(0, MAX_POSTINGS);
  const keys = [...postings.keys()].filter((key) => /^[^\t\n]+$/.test(key)).sort();
  return {
    keys: keys.map((key) => `${key}\t${JSON.stringify(best(key))}\n`).join(''),
    entries,
    usualNames: [...usualNames].join('\n'),
  };
}
