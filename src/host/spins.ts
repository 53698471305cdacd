import { plural } from '../base/phrases.js';
import type { Logger } from '../observe/logger.js';
import { Interruption } from '../observe/stats.js';
import { outOfTime } from './deadline.js';
import { OVERRAN, withinTime } from './time-limit.js';
import { allowHold } from './watchdog.js';

/** Strangers can make a faulty plugin spin again and again, so each time after the first must cost less. */
const PROBATION = { lastsMs: 60_000, divisor: 10, spins: 20 };
const IS_DEBUGGED = /--inspect/.test([...process.execArgv, process.env.NODE_OPTIONS].join(' '));

/** By a plugin's log, which is new at each reload. */
const probations = new WeakMap<Logger, { spins: number; endsAt: number }>();

/** Calls an added plugin's function, and interrupts it if it holds the main thread for longer than this. */
export function unlessItSpins<T>(log: Logger, seconds: number, run: () => T): T {
  // A breakpoint would pass for a spin.
  if (IS_DEBUGGED) return run();
  const probation = probations.get(log);
  const spins = probation && performance.now() < probation.endsAt ? probation.spins : 0;
  if (spins >= PROBATION.spins) throw new Interruption('cancelled', 'That keeps hanging, so it rests for a minute.');
  const limit = spins > 0 ? seconds / PROBATION.divisor : seconds;
  allowHold(limit, log);
  const result = withinTime(limit * 1000, run);
  if (result !== OVERRAN) return result;
  probations.set(log, { spins: spins + 1, endsAt: performance.now() + PROBATION.lastsMs });
  const rest = spins + 1 === PROBATION.spins ? ' It keeps doing so, and is not called for a minute.' : '';
  log.error(
    `This plugin held the bot up for ${plural(limit, 'second')}, and was interrupted. ` +
      `Long work belongs in an isolated command or a job.${rest}`,
  );
  throw outOfTime(limit);
}
