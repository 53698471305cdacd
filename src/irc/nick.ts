import type { Message } from 'irc-framework';
import type { Fold } from '../grammar/casemap.js';

const REFUSALS = new Set(['432', '433', '436', '437']);
const FIRST_CHECK_MS = 10_000;
const LONGEST_CHECK_MS = 300_000;
// Every server allows nicks this long.
const SAFE_LENGTH = 9;

/** Gets the bot a nick, knows which it has, and takes the wanted one back when that falls free. */
export class NickKeeper {
  current: string;
  #wanted: string;
  #isRegistered = false;
  #refusals = 0;
  #checkMs = FIRST_CHECK_MS;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    wanted: string,
    private readonly fold: Fold,
    private readonly send: (line: string) => void,
  ) {
    this.current = this.#wanted = wanted;
  }

  is(nick: string): boolean {
    return nick.length === this.current.length && this.fold(nick) === this.fold(this.current);
  }

  want(nick: string): void {
    if (nick === this.#wanted) return;
    this.#wanted = nick;
    if (this.#isRegistered) this.#claim();
    this.#watch();
  }

  observe({ command, nick, params }: Message): void {
    const [first = '', second = ''] = params;
    if (command === '001' || (command === 'NICK' && this.is(nick))) {
      this.#isRegistered = true;
      this.current = first || this.current;
      this.#watch();
    } else if (REFUSALS.has(command) && !this.#isRegistered) {
      this.current = this.#alternative();
      this.send(`NICK ${this.current}`);
    } else if (command === 'QUIT' || command === 'NICK') {
      if (this.#isWanted(nick) && !(command === 'NICK' && this.#isWanted(first))) this.#claim();
    } else if (command === '303' && !second.split(' ').some((online) => this.#isWanted(online))) {
      // It is free but may be reserved, so each try waits longer.
      this.#checkMs = Math.min(2 * this.#checkMs, LONGEST_CHECK_MS);
      this.#claim();
    }
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #isWanted(nick: string): boolean {
    return this.fold(nick) === this.fold(this.#wanted);
  }

  #claim(): void {
    if (this.current !== this.#wanted) this.send(`NICK ${this.#wanted}`);
  }

  /** A holder who shares no channel with the bot leaves unseen, so the bot asks now and then. */
  #watch(): void {
    this.stop();
    if (!this.#isRegistered || this.#isWanted(this.current)) return;
    this.#timer = setTimeout(() => {
      this.send(`ISON ${this.#wanted}`);
      this.#watch();
    }, this.#checkMs);
  }

  #alternative(): string {
    if (++this.#refusals <= 2) return this.#wanted + '_'.repeat(this.#refusals);
    return this.#wanted.slice(0, SAFE_LENGTH - 3) + String(100 + Math.floor(900 * Math.random()));
  }
}
