import { readFileSync } from 'node:fs';

const TICK_MS = 10;
// A job that got less of a core than this is waiting for something else, and one that got more has had its time.
const STARVED = { least: 0.08, most: 0.8 };
const LONGEST = 3;

/**
 * Calls `onTimeUp` when a process's job has had its time, and returns the function that cancels that.
 * While `isAlone`, it is other programs that keep the job from a core, so it gets up to three times as long.
 */
export function timeJob(
  pid: number | undefined,
  seconds: number,
  isAlone: () => boolean,
  onTimeUp: () => void,
): () => void {
  const budgetMs = seconds * 1000;
  const atStart = processorMs(pid);
  let timer: NodeJS.Timeout;
  const wait = (milliseconds: number, waited: number, usedBefore: number): void => {
    timer = setTimeout(() => {
      const used = processorMs(pid) - atStart;
      const isStarved = used - usedBefore > STARVED.least * milliseconds && used < STARVED.most * budgetMs;
      const left = Math.min(budgetMs - used, LONGEST * budgetMs - waited - milliseconds);
      if (isStarved && left > 0 && isAlone()) wait(left, waited + milliseconds, used);
      else onTimeUp();
    }, milliseconds);
  };
  wait(budgetMs, 0, 0);
  return () => clearTimeout(timer);
}

/** Always 0 where the system does not tell, so that the wall's clock decides. */
function processorMs(pid: number | undefined): number {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [user, system] = stat.slice(stat.lastIndexOf(')')).split(' ').slice(12, 14).map(Number);
    return ((user ?? 0) + (system ?? 0)) * TICK_MS;
  } catch {
    return 0;
  }
}
