import { UserError } from '../base/user-error.js';
import type { Delivery } from '../core/network.js';
import type { SentLine } from './types.js';

/** What passes from the bot to its servers: it is kept for the test to read, and refused where the test says so. */
export class Wire {
  readonly sent: SentLine[] = [];
  readonly sentRaw: string[] = [];
  readonly #askers = new WeakMap<SentLine, string>();
  readonly #refusals = new Set<{ pattern: RegExp; reason: string }>();

  refuse(pattern: RegExp, reason: string): () => void {
    const refusal = { pattern, reason };
    this.#refusals.add(refusal);
    return () => void this.#refusals.delete(refusal);
  }

  takeRaw(line: string): void {
    this.sentRaw.push(line);
    const reason = this.#reasonAgainst(line);
    if (reason !== undefined) throw new UserError(reason);
  }

  /** Whether the server took the lines. */
  takeChat(network: string, { place, lines, asker, as }: Delivery): boolean {
    const to = place.channel ?? place.nick;
    const command = as === 'notice' ? 'NOTICE' : 'PRIVMSG';
    if (lines.some((text) => this.#reasonAgainst(`${command} ${to} :${text}`) !== undefined)) return false;
    for (const text of lines) {
      const line = { network, to, text, ...(as && { as }) };
      this.#askers.set(line, asker);
      this.sent.push(line);
    }
    return true;
  }

  /** The chat since `start`. With an asker, it is without the replies to others. */
  textsSince(start: number, asker?: string): string[] {
    const isOurs = (line: SentLine): boolean =>
      !asker || [asker, 'plugin '].some((one) => this.#askers.get(line)?.startsWith(one));
    return this.sent.slice(start).flatMap((line) => (isOurs(line) ? [line.text] : []));
  }

  #reasonAgainst(line: string): string | undefined {
    return [...this.#refusals].find(({ pattern }) => line.search(pattern) >= 0)?.reason;
  }
}
