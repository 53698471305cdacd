import { UserError } from '../base/user-error.js';

export type Outcome = 'ok' | 'refused' | 'failed' | 'timeout' | 'memory' | 'cancelled';

/** A refusal that was not the user's doing. Its message is still for the user. */
export class Interruption extends UserError {
  constructor(
    readonly outcome: Exclude<Outcome, 'ok' | 'refused'>,
    message: string,
  ) {
    super(message);
  }
}

export function outcomeOf(error: unknown): Outcome {
  if (error instanceof Interruption) return error.outcome;
  return error instanceof UserError ? 'refused' : 'failed';
}

export const LATENCY_BOUNDS_MS = [1, 5, 25, 100, 250, 1000, 2500, 10_000] as const;

/** Counts since the start. Every key is a name from a declaration, never a user's text. */
export class Stats {
  readonly commands = new Map<string, Partial<Record<Outcome, number>>>();
  readonly workerKills: Partial<Record<Outcome, number>> = {};
  /** `within[i]` counts the commands that took at most `LATENCY_BOUNDS_MS[i]`. */
  readonly latency = { count: 0, totalMs: 0, within: LATENCY_BOUNDS_MS.map(() => 0) };

  countCommand(name: string, outcome: Outcome, milliseconds: number): void {
    const outcomes = this.commands.get(name) ?? {};
    this.commands.set(name, outcomes);
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    const { latency } = this;
    latency.count++;
    latency.totalMs += milliseconds;
    latency.within = LATENCY_BOUNDS_MS.map((bound, at) => (latency.within[at] ?? 0) + Number(milliseconds <= bound));
  }

  countKill(reason: Outcome): void {
    this.workerKills[reason] = (this.workerKills[reason] ?? 0) + 1;
  }
}
