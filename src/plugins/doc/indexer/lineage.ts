import { dirname } from 'node:path';
import { openLibrary } from '../../../api.js';

const MAX_ANCESTORS = 40;

/** Raku/doc lists every type's parents in this file, beside its `doc` folder. Some of its pages leave them out. */
export async function readTypeGraph(folder: string): Promise<string[]> {
  const read = (dir: string): Promise<string[]> => openLibrary(dir).read('type-graph.txt');
  return read(folder)
    .catch(() => read(dirname(folder)))
    .catch(() => []);
}

/** From lines such as `class Hash is Map`, gives for a type itself and its ancestors, in the order of dispatch. */
export function lineagesFrom(declarations: string[]): (type: string) => string[] {
  const parents = new Map<string, string[]>();
  for (const line of declarations) {
    const [, type, rest = ''] = /^(?:my |our )?(?:class|role|enum|grammar) +([\w:-]+)([^{]*)/.exec(line) ?? [];
    const after = (word: string): string[] => rest.match(new RegExp(`(?<=\\b${word} )[A-Z][\\w:-]*`, 'g')) ?? [];
    if (type) parents.set(type, [...(parents.get(type) ?? []), ...after('does'), ...after('is')]);
  }
  return (type) => {
    const found = new Set<string>();
    const visit = (name: string): void => {
      if (found.has(name) || found.size >= MAX_ANCESTORS || (name !== type && /^(Any|Mu)$/.test(name))) return;
      found.add(name);
      parents.get(name)?.forEach(visit);
    };
    visit(type);
    return type === 'Mu' ? [type] : [...found.add('Any').add('Mu')];
  };
}
