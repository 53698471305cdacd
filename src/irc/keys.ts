import type { Table } from '../contract/table.js';

/** A key that an operator set while the bot was there. */
export interface LearntKey {
  key: string;
  /** The configured key at the time. Once that is changed, it is the newer of the two. */
  replaces?: string;
}

/** Knows which key to try for a channel. Names are folded. */
export class Keys {
  /** Channels that have refused the learnt key, and get the configured one next. */
  readonly #doubted = new Set<string>();

  constructor(private readonly learnt: Table<LearntKey>) {}

  keyFor(channel: string, configured: string | undefined): string | undefined {
    const learnt = this.learnt.get(channel);
    return learnt && learnt.replaces === configured && !this.#doubted.has(channel) ? learnt.key : configured;
  }

  learn(channel: string, key: string, configured: string | undefined): void {
    this.#doubted.delete(channel);
    if (key === configured) this.forget(channel);
    else if (this.keyFor(channel, configured) !== key)
      this.learnt.set(channel, { key, ...(configured && { replaces: configured }) });
  }

  /** After a wrong key, the other one has its turn. Neither is given up. Returns whether one is yet to be tried. */
  doubt(channel: string): boolean {
    if (this.#doubted.delete(channel) || !this.learnt.has(channel)) return false;
    this.#doubted.add(channel);
    return true;
  }

  forget(channel: string): void {
    this.#doubted.delete(channel);
    if (this.learnt.has(channel)) this.learnt.delete(channel);
  }
}
