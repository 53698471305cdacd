import type { Table } from '../../api.js';
import { eachScore, totalOf, type Score } from './scores.js';

const MAX_RANKED = 100;
const MAX_CATEGORIES = 24;

export interface Ranked {
  score: Score;
  points: number;
}

export interface Board {
  /** How many names have points here. */
  names: number;
  /** The highest first, then by name. */
  top: Ranked[];
}

/** What the public may see of one network's scores. */
export interface Standings {
  overall: Board;
  /** The categories in which most names have points. */
  categories: Map<string, Board>;
}

/** Adds up the tables, which are one network's. It pauses often, so a large one holds nobody up. */
export async function standingsOf(tables: readonly Table<Score>[]): Promise<Standings> {
  const scores = await addUp(tables);
  const sizes = new Map<string, number>();
  await eachScore(scores, ({ categories }) => {
    for (const [category] of categories) sizes.set(category, (sizes.get(category) ?? 0) + 1);
  });
  const largest = [...sizes].filter(([category]) => !namesAChannel(category)).sort(([, a], [, b]) => b - a);
  const categories = new Map(largest.slice(0, MAX_CATEGORIES).map(([category]) => [category, emptyBoard()]));
  const overall = emptyBoard();
  await eachScore(scores, (whole) => {
    if (namesAChannel(whole.name)) return;
    const score = { ...whole, categories: whole.categories.filter(([category]) => !namesAChannel(category)) };
    enter(overall, { score, points: totalOf(whole) });
    for (const [category, points] of score.categories) enter(categories.get(category), { score, points });
  });
  return { overall, categories };
}

async function addUp(tables: readonly Table<Score>[]): Promise<Pick<Table<Score>, 'entries'>> {
  if (tables.length === 1 && tables[0]) return tables[0];
  const sums = new Map<string, Score>();
  for (const table of tables) {
    await eachScore(table, (score, key) => {
      const sum = sums.get(key);
      const categories = new Map(sum?.categories);
      for (const [name, points] of score.categories) categories.set(name, (categories.get(name) ?? 0) + points);
      sums.set(key, { name: (sum ?? score).name, categories: [...categories] });
    });
  }
  return sums;
}

/** `(#plans)++` would give away a channel that may be secret. */
function namesAChannel(text: string): boolean {
  return /(^|[\s(,"'@+])[#&]+[^\s#&]/.test(text);
}

function emptyBoard(): Board {
  return { names: 0, top: [] };
}

function enter(board: Board | undefined, entry: Ranked): void {
  if (!board) return;
  const { top } = board;
  const isAhead = ({ points, score }: Ranked): boolean =>
    points > entry.points || (points === entry.points && score.name < entry.score.name);
  board.names++;
  top.splice(top.findLastIndex(isAhead) + 1, 0, entry);
  if (top.length > MAX_RANKED) top.pop();
}
