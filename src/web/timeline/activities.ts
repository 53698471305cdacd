// Turns flat trace records into what the timeline draws.
import type { TraceRecord } from '../../observe/trace.js';

const MAX_DEPTH = 40;
const MAX_BURST = { activities: 20, gapMs: 250, reachMs: 15_000 };

export type Kind = 'whole' | 'command' | 'waiting' | 'worker' | 'disk' | 'sending' | 'step' | 'event';

const KINDS = new Map<string, Kind>([
  ['wait for a worker', 'waiting'],
  ['start a worker', 'waiting'],
  ['run in a worker', 'worker'],
  ['disk sync', 'disk'],
  ['send queue', 'sending'],
]);

/** One task or event, as a lane of the picture. */
export interface Step {
  record: TraceRecord;
  kind: Kind;
  depth: number;
  /** The name of the task that it is in. */
  inside: string | undefined;
  start: number;
  end: number;
  /** The time that no task inside it accounts for. */
  ownMs: number;
  hasFailed: boolean;
}

/** A task with no parent, such as a message, and all that happened inside it. */
export interface Activity {
  id: number;
  /** The commands that it ran, or else its own name. */
  title: string;
  start: number;
  end: number;
  /** Each task comes before those inside it. */
  steps: Step[];
  slowest: Step;
}

/** Activities that overlap or follow closely, and so share one time axis. */
export interface Burst {
  start: number;
  end: number;
  activities: Activity[];
}

export function lengthOf({ start, end }: { start: number; end: number }): number {
  return end - start;
}

/** Oldest first. A record whose parent is missing stands on its own. */
export function toActivities(records: readonly TraceRecord[]): Activity[] {
  const byId = new Map(records.map((record) => [record.id, record]));
  const children = new Map<number | undefined, TraceRecord[]>();
  for (const record of [...byId.values()].sort((a, b) => a.start - b.start || a.id - b.id)) {
    const parent = byId.has(record.parent ?? NaN) ? record.parent : undefined;
    const siblings = children.get(parent);
    if (siblings) siblings.push(record);
    else children.set(parent, [record]);
  }
  const stepsOf = (record: TraceRecord, depth: number, inside?: string): Step[] => {
    const inner = (depth < MAX_DEPTH && children.get(record.id)) || [];
    return [toStep(record, depth, inside, inner), ...inner.flatMap((child) => stepsOf(child, depth + 1, record.name))];
  };
  return (children.get(undefined) ?? []).map((root) => toActivity(root, stepsOf(root, 0)));
}

/** Takes activities oldest first. */
export function toBursts(activities: readonly Activity[]): Burst[] {
  const bursts: Burst[] = [];
  for (const activity of activities) {
    const { start, end } = activity;
    const last = bursts.at(-1);
    // One task that goes on for minutes must not squeeze all that follows onto its axis.
    const isNear = last && start <= Math.min(last.end + MAX_BURST.gapMs, last.start + MAX_BURST.reachMs);
    if (isNear && last.activities.length < MAX_BURST.activities) {
      last.activities.push(activity);
      last.end = Math.max(last.end, end);
    } else bursts.push({ start, end, activities: [activity] });
  }
  return bursts;
}

function toActivity({ id, name, start }: TraceRecord, steps: Step[]): Activity {
  const stages = steps.filter(({ kind, depth }) => kind === 'command' && depth === 1).map(({ record }) => record);
  const commands = stages.filter((stage) => !isHook(stage)).map((stage) => stage.name);
  const hooks = stages.map((stage) => `${stage.plugin} ${stage.name}`);
  return {
    id,
    title: commands.join(' | ') || hooks.join(', ') || name,
    start,
    end: steps.reduce((latest, step) => Math.max(latest, step.end), start),
    steps,
    slowest: steps.reduce((slowest, step) => (step.ownMs > slowest.ownMs ? step : slowest)),
  };
}

function toStep(record: TraceRecord, depth: number, inside: string | undefined, inner: readonly TraceRecord[]): Step {
  const { start, data } = record;
  const end = Math.max(start, record.end ?? start);
  let [ownMs, coveredTo] = [end - start, start];
  for (const child of inner) {
    const childEnd = Math.min(child.end ?? 0, end);
    ownMs -= Math.max(0, childEnd - Math.max(child.start, coveredTo));
    coveredTo = Math.max(coveredTo, childEnd);
  }
  const hasFailed = ['failed', 'timeout', 'memory'].includes(String(data?.outcome)) || data?.sent === false;
  return { record, kind: kindOf(record, depth), depth, inside, start, end, ownMs: Math.max(0, ownMs), hasFailed };
}

function kindOf(record: TraceRecord, depth: number): Kind {
  if (record.end === undefined) return 'event';
  const known = KINDS.get(record.name);
  if (known || depth === 0) return known ?? 'whole';
  // A command has no outcome until it ends.
  const isCommand = record.data?.outcome !== undefined || (record.unfinished && depth === 1 && !record.web);
  return isCommand || isHook(record) ? 'command' : 'step';
}

function isHook({ name }: TraceRecord): boolean {
  return /^on [a-z]+$/.test(name);
}
