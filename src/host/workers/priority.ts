import { writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';

// Enough to give way to the bot, and not so much that a busy machine starves a job.
const NICENESS = 3;

/** Makes a process that has just started give way to the bot. The threads that it starts later inherit this. */
export function putBehindTheBot(pid: number): void {
  ifAllowed(() => setPriority(pid, NICENESS));
  // Should the machine run out of memory all the same, Linux ends a worker rather than the bot.
  ifAllowed(() => writeFileSync(`/proc/${pid}/oom_score_adj`, '1000'));
}

function ifAllowed(ask: () => void): void {
  try {
    ask();
  } catch {
    // Not on this system, or not for this user.
  }
}
