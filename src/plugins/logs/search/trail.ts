import { table, type Context, type StoreOf } from '../../../api.js';
import type { Hit } from './hits.js';

export const MAX_STEPS = 100;
const MAX_TRAILS = 1000;

/** What one user has searched for in one place. */
interface Trail {
  /** The searches and jumps, newest first. */
  steps: { time: number; what: string }[];
  latest?: { text: string; marks: Hit['mark'][] };
}

export const store = { trails: table<Trail>() };

type TrailContext = Context<unknown, StoreOf<typeof store>>;

export function trailOf(ctx: TrailContext): Trail {
  return ctx.store.trails.get(keyOf(ctx)) ?? { steps: [] };
}

/** Adds a step. When there are too many trails, the one that has lain unused the longest goes. */
export function remember(ctx: TrailContext, what: string, latest?: Trail['latest']): void {
  const { trails } = ctx.store;
  const trail = trailOf(ctx);
  const steps = [{ time: ctx.now(), what }, ...trail.steps].slice(0, MAX_STEPS);
  trails.delete(keyOf(ctx));
  trails.set(keyOf(ctx), { steps, latest: latest ?? trail.latest });
  const [stalest] = trails.keys();
  if (stalest && trails.size > MAX_TRAILS) trails.delete(stalest);
}

function keyOf(ctx: TrailContext): string {
  const user = ctx.account ? `account:${ctx.fold(ctx.account)}` : ctx.userId;
  return `${ctx.network} ${ctx.foldExactly(ctx.channel ?? '')} ${user}`;
}
