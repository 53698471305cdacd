import type { Role } from '../contract/person.js';
import type { Output } from '../contract/reply.js';
import { Deadline } from '../host/deadline.js';
import type { Instance } from '../host/instance.js';
import type { Task } from '../observe/trace.js';
import type { Turn } from './turn.js';

const RANKS: Record<Role, number> = { user: 0, op: 1, owner: 2 };

/** One command of a pipe. */
export interface Stage {
  name: string;
  plugin: string;
  isMadeUp: boolean | undefined;
  task: Task;
}

/** One call into a plugin, for one turn. */
export interface Invocation {
  readonly turn: Turn;
  readonly instance: Instance;
  readonly deadline: Deadline;
  /** The plugin's failed writes when the call began. */
  readonly failures: number;
  /** The call that ran this one through `ctx.pipeline`. */
  readonly parent: Invocation | undefined;
  /** The lowest role among the other people who wrote what led here. */
  readonly writtenBy: Role | undefined;
  /** Absent for a hook. */
  stage?: Stage;
  /** What its last use of `ctx.pipeline` gave, which has been checked already. */
  innerResult?: Output;
}

export function invoke(instance: Instance, turn: Turn, parent?: Invocation, writtenBy?: Role): Invocation {
  const deadline = new Deadline(parent ? parent.deadline.signal : turn.incoming.signal);
  return { turn, instance, deadline, failures: instance.storage.failures, parent, writtenBy };
}

/** The caller's role, or that of whoever wrote the command if it is lower. */
export function roleOf({ turn, writtenBy }: Pick<Invocation, 'turn' | 'writtenBy'>): Role {
  return lower(turn.role, writtenBy);
}

export function holds(role: Role, needed: Role): boolean {
  return RANKS[role] >= RANKS[needed];
}

export function lower(role: Role, other: Role | undefined): Role {
  return other && RANKS[other] < RANKS[role] ? other : role;
}

export function taskOf({ stage, turn }: Invocation): Task {
  return stage?.task ?? turn.task;
}

/** The commands that led to a call, and its own, outermost first. */
export function chainOf(call: Invocation | undefined): Stage[] {
  return call ? [...chainOf(call.parent), ...(call.stage ? [call.stage] : [])] : [];
}
