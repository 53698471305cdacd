/** Something that `doc` can answer about. */
export interface Topic {
  rank: 'page' | 'member' | 'heading' | 'mention';
  name: string;
  /** For a member, the word before its name: `method`, `infix`. */
  kind: string;
  /** The type that its page is about, or else the name of its file. */
  owner: string;
  file: string;
  /** With its `#`, or empty. */
  fragment: string;
  signature: string;
  summary: string;
}

/** Mostly text, since a few long strings cross from a worker to the bot much faster than many small objects. */
export interface Catalogue {
  /** A line for each name: the name in lower case, a tab, and the positions of its topics. */
  names: string;
  /** Each as JSON. */
  topics: string[];
  /** The names worth suggesting for a misspelt one, a line each. */
  usualNames: string;
}

/** A name in the right case outranks one in the wrong case, but a member outranks a mere heading either way. */
const SCORES = { page: [0, 2], member: [1, 3], heading: [4, 5], mention: [6, 7] } as const;

/** From the shortest to the most exact. */
function namesOf({ rank, name, kind, owner, file }: Topic): string[] {
  const path = file.replace(/\.\w+$/, '');
  if (rank === 'page') return [name, path];
  const member = kind ? [`${kind} ${name}`, `${owner}.${kind} ${name}`] : [];
  return [name, `${owner}.${name}`, ...member, `${path}#${kind ? `${kind} ` : ''}${name}`];
}

/** A page that has both `method say` and `sub say` is one answer, and so is one that indexes a word twice. */
function identityOf({ rank, name, kind, file }: Topic): string {
  return rank === 'page' ? file : `${file} ${rank} ${kind.replace(/^(method|routine|sub)$/, '')} ${name}`;
}

export function catalogueOf(topics: Topic[]): Catalogue {
  const positions = new Map<string, Set<number>>();
  const usual = new Set<string>();
  topics.forEach((topic, at) => {
    for (const key of namesOf(topic).map((name) => name.toLowerCase()))
      positions.set(key, (positions.get(key) ?? new Set<number>()).add(at));
    usual.add(topic.name);
    if (topic.rank === 'member') usual.add(`${topic.owner}.${topic.name}`);
  });
  return {
    names: Array.from(positions, ([name, all]) => `\n${name}\t${[...all].join(' ')}`).join(''),
    topics: topics.map((topic) => JSON.stringify(topic)),
    usualNames: [...usual].join('\n'),
  };
}

function topicsNamed(name: string, { names, topics }: Catalogue): Topic[] {
  const key = `\n${name.toLowerCase()}\t`;
  const start = names.indexOf(key);
  if (start < 0) return [];
  const [positions = ''] = names.slice(start + key.length).split('\n', 1);
  return positions.split(' ').map((at) => JSON.parse(topics[Number(at)] ?? '') as Topic);
}

function bestFor(name: string, catalogue: Catalogue): Topic[] {
  const score = (topic: Topic): number => SCORES[topic.rank][namesOf(topic).includes(name) ? 0 : 1];
  const all = topicsNamed(name, catalogue);
  const best = all.reduce((least, topic) => Math.min(least, score(topic)), Infinity);
  const distinct = new Map<string, Topic>();
  for (const topic of all)
    if (score(topic) === best && !distinct.has(identityOf(topic))) distinct.set(identityOf(topic), topic);
  return [...distinct.values()];
}

/** The best answers to what someone typed: as it is, or else read as `.say`, `&say`, `say()` or `Str::say`. */
export function lookUp(typed: string, catalogue: Catalogue): Topic[] {
  const bare = typed.replace(/^[.&](?=\w)|\(\)$/g, '').replace(/^(\w+fix):[<«](.+)[>»]$/, '$1 $2');
  for (const name of [typed, bare, bare.replace(/(?:::|#| )(?=[^:# ]+$)/, '.')]) {
    const topics = bestFor(name, catalogue);
    if (topics.length > 0) return topics;
  }
  return [];
}

/** For each of several topics, the shortest name that none of the others answers to. */
export function choicesOf(topics: Topic[]): string[] {
  const uses = new Map<string, number>();
  for (const name of topics.flatMap(namesOf)) uses.set(name, (uses.get(name) ?? 0) + 1);
  return topics.map((topic) => {
    // `infix +` and `operators.+` may each fit an operator that is not among these.
    const names = namesOf(topic).slice(topic.kind.endsWith('fix') ? 3 : 1);
    return names.find((name) => uses.get(name) === 1) ?? topic.file;
  });
}
