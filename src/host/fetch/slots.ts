import { UserError } from '../../base/user-error.js';

/** Lets so many run at once and so many more wait. A place, once asked for, is held until its signal aborts. */
export function createSlots(limit: { running: number; waiting: number }): (signal: AbortSignal) => Promise<void> {
  const line: (() => void)[] = [];
  return (signal) =>
    new Promise((admit, refuse) => {
      signal.throwIfAborted();
      if (line.length >= limit.running + limit.waiting) {
        throw new UserError('I am fetching too much just now. Try again in a moment.');
      }
      if (line.push(admit) <= limit.running) admit();
      signal.addEventListener('abort', () => {
        refuse(signal.reason as Error);
        line.splice(line.indexOf(admit), 1);
        line[limit.running - 1]?.();
      });
    });
}
