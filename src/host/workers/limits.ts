import { totalmem } from 'node:os';

/** For all workers together. */
export interface WorkerLimits {
  count: number;
  megabytes: number;
}

/** What a worker takes before it has done anything. */
export const EMPTY_WORKER_MB = 64;
const LEAST_FOR_A_JOB_MB = 32;
const DEFAULT = { count: 4, megabytes: 2048, megabytesEach: 240 };

/** By default the workers get half of the machine's memory, or of its container's or service's share of that. */
export function limitsFor(configured: Partial<WorkerLimits>): WorkerLimits {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  const smallest = EMPTY_WORKER_MB + LEAST_FOR_A_JOB_MB;
  const megabytes = Math.max(smallest, configured.megabytes ?? Math.min(DEFAULT.megabytes, Math.floor(machine / 2)));
  const count = configured.count ?? Math.min(DEFAULT.count, Math.round(megabytes / DEFAULT.megabytesEach));
  return { count: Math.max(1, Math.min(count, Math.floor(megabytes / smallest))), megabytes };
}
