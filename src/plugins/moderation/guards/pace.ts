import type { Options } from '../options.js';
import type { Conduct } from './conduct.js';

const REPEAT_WITHIN_MS = 60_000;
/** Paging through a long reply takes the same line again and again. */
const ASKS_FOR_MORE = /^(\S+[:,] ?|[^\w\s]{1,3})more$/i;
/** The two servers that lost each other. */
const NETSPLIT = /^[\w*-]+(\.[\w*-]+)+ [\w*-]+(\.[\w*-]+)+$/;
// Some servers let a user quit with such a reason, so what it earns is small and rare.
const BACKLOG = { lines: 40, withinMs: 15_000, everyMs: 10 * 60_000 };

/** Counts a line. After an offence the count starts anew, so a long burst is several offences. */
export function isFlood(conduct: Conduct, now: number, { lines, seconds }: Exclude<Options['flood'], false>): boolean {
  const { times } = conduct;
  times.push(now);
  // A clock may be set back.
  while (Math.abs(now - (times[0] ?? now)) >= seconds * 1000) times.shift();
  if (times.length < lines) return false;
  times.length = 0;
  return true;
}

export function isRepetition(conduct: Conduct, text: string, now: number, limit: number): boolean {
  const { lastLine, lastLineAt } = conduct;
  const isSame = text.length === lastLine.length && text.toLowerCase() === lastLine.toLowerCase();
  conduct.repeats = isSame && now - lastLineAt < REPEAT_WITHIN_MS ? conduct.repeats + 1 : 1;
  conduct.lastLine = text;
  conduct.lastLineAt = now;
  if (conduct.repeats < limit || ASKS_FOR_MORE.test(text)) return false;
  conduct.repeats = 0;
  return true;
}

export function noteQuit(conduct: Conduct, reason: string): void {
  conduct.hasSplit = NETSPLIT.test(reason);
}

/** Someone back from a netsplit is no newcomer, and may bring a backlog. */
export function noteJoin(conduct: Conduct, now: number): void {
  if (!conduct.hasSplit) conduct.joinedAt = now;
  else if (now - conduct.returnedAt > BACKLOG.everyMs)
    Object.assign(conduct, { backlog: BACKLOG.lines, returnedAt: now });
  conduct.hasSplit = false;
}

/** Uses up one line of the backlog, if any is left. */
export function isBacklog(conduct: Conduct, now: number): boolean {
  return now - conduct.returnedAt < BACKLOG.withinMs && conduct.backlog-- > 0;
}
