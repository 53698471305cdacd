// Two bots that answer each other would go on for ever.

// An answer to the bot's answer is a strike, and a quick one is three.
const LOOP = { strikes: 12, quickMs: 3000, forgetMs: 30_000 };
const SHORTEST_QUOTE = 8;

/** What is remembered of the talk with one person. */
export interface Exchange {
  strikes?: number;
  lastLine?: string;
  lastReply?: string;
  /** Absent once they have spoken again. */
  repliedAt?: number;
  mutedUntil?: number;
}

export function isLooping(exchange: Exchange, line: string, isSmallTalk: boolean, now: number): boolean {
  const { lastLine, lastReply = '', repliedAt, mutedUntil = 0 } = exchange;
  const quotesReply = lastReply.length >= SHORTEST_QUOTE && line !== lastLine && line.includes(lastReply);
  const waited = now - (repliedAt ?? now);
  let { strikes = 0 } = exchange;
  if (!(isSmallTalk || quotesReply) || waited > LOOP.forgetMs) strikes = 0;
  else if (mutedUntil > now) return true;
  else if (repliedAt !== undefined) strikes += waited < LOOP.quickMs ? 3 : 1;
  Object.assign(exchange, { strikes, lastLine: line, repliedAt: undefined });
  if (strikes < LOOP.strikes) return false;
  Object.assign(exchange, { strikes: 0, mutedUntil: now + LOOP.forgetMs });
  return true;
}
