import { duration, plural } from '../base/phrases.js';
import { BoundedMap } from '../base/bounded-map.js';
import type { Overrides } from './overrides.js';
import type { Services } from '../host/services.js';
import type { Turn } from './turn.js';

const MAX_USERS = 10_000;

// An answer to the bot's answer is a strike, and a quick one is three.
const LOOP = { strikes: 12, quickMs: 3000, forgetMs: 30_000 };
const SHORTEST_QUOTE = 8;

interface Conduct {
  /** The rate limit's current window. */
  windowEndsAt: number;
  used: number;
  strikes: number;
  lastLine: string;
  lastReply: string;
  /** Absent once the user has spoken again. */
  repliedAt?: number;
  mutedUntil: number;
}

/** Decides who is heard and answered: not bots, the ignored, those over the rate limit, or the other end of a loop. */
export class Guard {
  readonly #users = new BoundedMap<string, Conduct>(MAX_USERS);

  constructor(
    private readonly services: Services,
    private readonly overrides: Overrides,
    private readonly warn: (turn: Turn, text: string) => void,
  ) {}

  /** An owner is never ignored, and so cannot lock themselves out. */
  ignores(turn: Turn): boolean {
    return (
      turn.speaker.kind !== 'self' && turn.matchesAny(this.overrides.ignored(turn.network)) && turn.role !== 'owner'
    );
  }

  hears(turn: Turn): boolean {
    const { kind } = turn.speaker;
    if (kind === 'bot' || kind === 'self') return false;
    if (turn.network.isTerminal) return true;
    if (this.ignores(turn)) return false;
    const { rateLimit } = this.services.settings;
    const user = rateLimit && this.#users.size > 0 && this.#users.get(turn.asker);
    return !user || user.used <= rateLimit.commands || user.windowEndsAt <= this.services.clock.now();
  }

  /** Counts a line that is about to be answered. Small talk is what is said to the bot and is no command. */
  admits(turn: Turn, isSmallTalk = false): boolean {
    const { rateLimit } = this.services.settings;
    if (!rateLimit || turn.network.isTerminal) return true;
    if (turn.isAdmitted !== undefined) return turn.isAdmitted;

    const now = this.services.clock.now();
    const user = this.#users.get(turn.asker) ?? newcomer();
    this.#users.set(turn.asker, user);
    if (isLooping(user, 'text' in turn.incoming.what ? turn.incoming.what.text : '', isSmallTalk, now)) {
      turn.task.event('loop guard');
      return (turn.isAdmitted = false);
    }
    if (user.windowEndsAt <= now) Object.assign(user, { windowEndsAt: now + rateLimit.seconds * 1000, used: 0 });
    if (++user.used === rateLimit.commands + 1) {
      const limit = `${plural(rateLimit.commands, 'command')} in ${plural(rateLimit.seconds, 'second')}`;
      turn.task.event('rate limit');
      this.warn(turn, `Slow down: the limit is ${limit}. Try again in ${duration(user.windowEndsAt - now + 999)}.`);
    }
    return (turn.isAdmitted = user.used <= rateLimit.commands);
  }

  noteReply(turn: Turn, firstLine: string): void {
    const user = this.#users.get(turn.asker);
    if (user) Object.assign(user, { repliedAt: this.services.clock.now(), lastReply: copyOfStart(firstLine) });
  }
}

function newcomer(): Conduct {
  return { windowEndsAt: 0, used: 0, strikes: 0, lastLine: '', lastReply: '', mutedUntil: 0 };
}

function isLooping(user: Conduct, line: string, isSmallTalk: boolean, now: number): boolean {
  const quotesReply =
    user.lastReply.length >= SHORTEST_QUOTE && line !== user.lastLine && line.includes(user.lastReply);
  const waited = now - (user.repliedAt ?? now);
  if (!(isSmallTalk || quotesReply) || waited > LOOP.forgetMs) user.strikes = 0;
  else if (user.mutedUntil > now) return true;
  else if (user.repliedAt !== undefined) user.strikes += waited < LOOP.quickMs ? 3 : 1;
  Object.assign(user, { lastLine: line, repliedAt: undefined });
  if (user.strikes < LOOP.strikes) return false;
  Object.assign(user, { strikes: 0, mutedUntil: now + LOOP.forgetMs });
  return true;
}

/** A slice alone would keep all of a huge reply alive. */
function copyOfStart(text: string): string {
  return Buffer.from(text.slice(0, 100)).toString();
}
