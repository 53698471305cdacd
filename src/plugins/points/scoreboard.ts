import { setImmediate as breathe } from 'node:timers/promises';
import { perInstance, type PluginContext, type StoreOf, type Table } from '../../api.js';
import { totalOf, type Score, type store } from './scores.js';

export const MAX_RANKED = 1000;
/** After so many names have changed, the whole table is read again. */
const MAX_CHANGED = 1000;
/** Enough that a full ranking remains, even if every name that changed was among them. */
const LEADERS = MAX_RANKED + MAX_CHANGED;

type Direction = 1 | -1;

interface Ranked {
  key: string;
  name: string;
  total: number;
}

/** The table as it was at one moment. */
interface Survey {
  /** The names that changed since, each with its score of that moment. */
  changed: Map<string, Score | undefined>;
  found: Promise<{ sum: number; highest: Ranked[]; lowest: Ranked[] }>;
}

const boardsOf = perInstance(() => new Map<string, Scoreboard>());

/** The scores of a network, or of one of its channels. Every change to them must go through here. */
export function scoreboardOf(
  ctx: PluginContext<unknown, StoreOf<typeof store>>,
  network: string,
  channel?: string,
): Scoreboard {
  const [boards, id] = [boardsOf(ctx), `${network} ${channel ?? ''}`];
  let board = boards.get(id);
  if (!board) {
    const scores = ctx.store.scores.within(network);
    boards.set(id, (board = new Scoreboard(channel === undefined ? scores : scores.within(channel))));
  }
  return board;
}

/** Scores that can be ranked and added up by reading only the leaders, and the names that changed lately. */
export class Scoreboard {
  #survey: Survey | undefined;

  constructor(private readonly table: Table<Score>) {}

  get size(): number {
    return this.table.size;
  }

  get(key: string): Score | undefined {
    return this.table.get(key);
  }

  has(key: string): boolean {
    return this.table.has(key);
  }

  keys(): IterableIterator<string> {
    return this.table.keys();
  }

  set(key: string, score: Score): void {
    this.#noteChange(key);
    this.table.set(key, score);
  }

  delete(key: string): boolean {
    this.#noteChange(key);
    return this.table.delete(key);
  }

  /** The first `count` by total, then by name: the highest, or with a `direction` of -1 the lowest. */
  async ranking(count: number, direction: Direction = 1): Promise<Score[]> {
    const { changed, found } = this.survey();
    const leaders = (await found)[direction === 1 ? 'highest' : 'lowest'].filter(({ key }) => !changed.has(key));
    const movers = [...changed.keys()].flatMap((key) => rankedAs(key, this.get(key)));
    return best([...leaders.slice(0, count), ...movers], count, direction).flatMap(({ key }) => this.get(key) ?? []);
  }

  async sum(): Promise<number> {
    const { changed, found } = this.survey();
    let { sum } = await found;
    for (const [key, before] of changed) sum += pointsIn(this.get(key)) - pointsIn(before);
    return sum;
  }

  /** Starts to read the whole table, unless that is done. */
  survey(): Survey {
    // A small table is read each time, which takes no longer than asking about its changes.
    if (this.#survey && this.size > MAX_CHANGED) return this.#survey;
    const changed: Survey['changed'] = new Map();
    const scoreThen = (key: string): Score | undefined => (changed.has(key) ? changed.get(key) : this.get(key));
    return (this.#survey = { changed, found: readAll([...this.keys()], scoreThen) });
  }

  #noteChange(key: string): void {
    const changed = this.#survey?.changed;
    if (!changed || changed.has(key)) return;
    changed.set(key, this.get(key));
    if (changed.size === MAX_CHANGED) this.#survey = undefined;
  }
}

/** It pauses now and then, so that a large table holds nobody up. */
async function readAll(keys: readonly string[], scoreOf: (key: string) => Score | undefined): Survey['found'] {
  const found: Awaited<Survey['found']> = { sum: 0, highest: [], lowest: [] };
  for (let from = 0; from < keys.length; from += LEADERS) {
    if (from > 0) await breathe();
    const batch = keys.slice(from, from + LEADERS).flatMap((key) => rankedAs(key, scoreOf(key)));
    found.sum += batch.reduce((sum, { total }) => sum + total, 0);
    found.highest = best([...found.highest, ...batch], LEADERS, 1);
    found.lowest = best([...found.lowest, ...batch], LEADERS, -1);
  }
  return found;
}

function best(all: Ranked[], count: number, direction: Direction): Ranked[] {
  return all.sort((a, b) => direction * (b.total - a.total) || (a.name < b.name ? -1 : 1)).slice(0, count);
}

function rankedAs(key: string, score: Score | undefined): Ranked[] {
  return score ? [{ key, name: score.name, total: totalOf(score) }] : [];
}

function pointsIn(score: Score | undefined): number {
  return score ? totalOf(score) : 0;
}
