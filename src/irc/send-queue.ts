import type { NetworkSettings } from '../config/network.js';

const MAX_LINES = 500;
const MAX_LINES_EACH = 60;
/** The asker for the bot's own housekeeping, whose lines are few and must not be refused. */
export const HOUSEKEEPING = 'housekeeping';

// What servers charge for a command, in ordinary lines.
const COSTS = new Map([
  ['JOIN', 2],
  ['PART', 5],
  ['NICK', 5],
]);

interface Waiting {
  line: string;
  /** Set on the last line of a reply. */
  done?: (isSent: boolean) => void;
}

interface Lane {
  lines: Waiting[];
  lastTurn: number;
}

/** Paces outgoing lines to what a server tolerates. Askers take turns, and one who has had none goes first. */
export class SendQueue {
  size = 0;
  readonly #lanes = new Map<string, Lane>();
  #turns = 0;
  /** When the server will have forgiven all that was sent. */
  #clearAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    private readonly write: (line: string) => void,
    private readonly flood: () => NetworkSettings['flood'],
  ) {}

  /** Takes all the lines or none. Resolves to whether they were sent. */
  add(asker: string, lines: readonly string[]): Promise<boolean> {
    const lane = this.#lanes.get(asker) ?? { lines: [], lastTurn: 0 };
    // A full queue still has room for the one-line answer of someone new.
    const room = lane.lines.length === 0 && lines.length === 1 ? 2 * MAX_LINES : MAX_LINES;
    const isFull = this.size + lines.length > room || lane.lines.length + lines.length > MAX_LINES_EACH;
    if (this.#isClosed || lines.length === 0 || (isFull && asker !== HOUSEKEEPING)) return Promise.resolve(false);
    return new Promise((done) => {
      lane.lines.push(...lines.map((line, at) => (at === lines.length - 1 ? { line, done } : { line })));
      this.#lanes.set(asker, lane);
      this.size += lines.length;
      this.#drain();
    });
  }

  /** Sends a line ahead of all others. The rest wait the longer for it. */
  jump(line: string): void {
    const flood = this.flood();
    if (flood) this.#clearAt = Math.max(this.#clearAt, performance.now()) + costOf(line) * flood.intervalMs;
    this.write(line);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    for (const { lines } of this.#lanes.values()) for (const { done } of lines) done?.(false);
    this.#lanes.clear();
    this.size = 0;
  }

  #drain(): void {
    clearTimeout(this.#timer);
    for (let next = this.#nextLane(); next; next = this.#nextLane()) {
      const [asker, lane] = next;
      const [{ line, done }] = lane.lines as [Waiting];
      const flood = this.flood();
      const wait = flood ? this.#clearAt - (flood.burst - 1) * flood.intervalMs - performance.now() : 0;
      if (wait > 0) {
        this.#timer = setTimeout(() => this.#drain(), Math.ceil(wait));
        return;
      }
      lane.lines.shift();
      lane.lastTurn = ++this.#turns;
      this.size--;
      if (lane.lines.length === 0) this.#lanes.delete(asker);
      this.jump(line);
      done?.(true);
    }
  }

  #nextLane(): [string, Lane] | undefined {
    let best: [string, Lane] | undefined;
    for (const entry of this.#lanes) {
      const [, { lastTurn, lines }] = entry;
      if (!best || (lastTurn - best[1].lastTurn || lines.length - best[1].lines.length) < 0) best = entry;
    }
    return best;
  }
}

function costOf(line: string): number {
  return COSTS.get(line.slice(0, 4)) ?? 1;
}
