import { createRequire } from 'node:module';
import type * as Croner from 'croner';
import { messageOf } from '../observe/logger.js';

const load = createRequire(import.meta.url);

/** Gives the function that finds a pattern's next time after some moment. A bad pattern or zone throws at once. */
export function readCron(pattern: string, timezone: string, now: number): (after: number) => number | undefined {
  const { Cron } = load('croner') as typeof Croner;
  try {
    const calendar = new Cron(pattern, { timezone });
    const next = (after: number): number | undefined => calendar.nextRun(new Date(after))?.getTime();
    if (next(now) === undefined) throw new Error('That date never comes.');
    return next;
  } catch (cause) {
    throw new TypeError(`timers.cron cannot use "${pattern}" in ${timezone}: ${messageOf(cause)}`, { cause });
  }
}
