import type { Part, PartOf } from './parts.js';

/** Marks the spot of a block that shows nothing but still ends a list, such as an empty `=para`. */
export const BREAK: Part = { kind: 'paragraph', content: [] };

/** RakuDoc has no list block: neighbouring items make a list, and their levels say how it nests. */
export function grouped(parts: Part[]): Part[] {
  const result: Part[] = [];
  let open: { level: number; list: PartOf<'list'> }[] = [];
  let definitions: Part | undefined;

  for (const part of parts) {
    if (part.kind !== 'item') open = [];
    if (part.kind !== 'definition') definitions = undefined;

    if (part.kind === 'item') {
      open = open.filter(({ level }) => level <= part.level);
      const outer = open.at(-1);
      if (outer?.level !== part.level) {
        const list: PartOf<'list'> = { kind: 'list', skipped: part.level - (outer?.level ?? 0) - 1, content: [] };
        (outer?.list.content.at(-1)?.content ?? result).push(list);
        open.push({ level: part.level, list });
      }
      open.at(-1)?.list.content.push(part);
    } else if (part.kind === 'definition') {
      if (!definitions) result.push((definitions = { kind: 'definitions', content: [] }));
      definitions.content.push(part);
    } else if (part !== BREAK) {
      result.push(part);
    }
  }
  return result;
}
