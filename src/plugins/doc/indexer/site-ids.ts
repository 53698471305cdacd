// The ids of docs.raku.org, by the rules of its renderer, Raku::Pod::Render.
import { type Part, type PartOf, plainText } from '../../../rakudoc/index.js';
import type { Passage } from './passages.js';

/** The `X<>` markers in a passage. */
export function markersIn({ part }: Pick<Passage, 'part'>): PartOf<'anchor'>[] {
  const inside = part.kind === 'definition' ? part.label : part.content;
  const own = part.kind === 'anchor' && part.target.entries ? [part] : [];
  return [...own, ...inside.flatMap((each) => markersIn({ part: each }))];
}

function nameOfMarker({ target: { entries = [] }, content }: PartOf<'anchor'>): string {
  const text = plainText(content);
  const isImplied = entries.length === 1 && entries[0]?.join() === text;
  const allHaveCategories = entries.every((levels) => levels.length === 2);
  const names = isImplied ? [] : entries.map((levels) => levels.slice(allHaveCategories ? 1 : 0).join(' '));
  return ['index-entry', ...names, ...(text ? [text] : [])].join('-').replaceAll('_', '__');
}

/** The id of each heading and index marker of a page. */
export function siteIdsOf(passages: Passage[]): Map<Part, string> {
  const ids = new Map<Part, string>();
  const uses = new Map<string, number>();
  const register = (part: Part, name: string): void => {
    const stem = name.replace(/\s+/g, '_');
    const earlier = uses.get(stem) ?? 0;
    uses.set(stem, earlier + 1);
    ids.set(part, earlier === 0 ? stem : `${stem}_${earlier - 1}`);
  };
  for (const passage of passages) {
    if (passage.role === 'heading' || passage.part.kind === 'title') register(passage.part, passage.text);
    for (const marker of markersIn(passage)) register(marker, nameOfMarker(marker));
  }
  return ids;
}
