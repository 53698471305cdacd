import type { Message } from 'irc-framework';
import type { NetworkSettings } from '../config/network.js';
import { messageOf } from '../observe/logger.js';
import { Scram } from './scram.js';

const CHUNK = 400;
const MAX_CHALLENGE = 8000;
const REFUSALS = /^90[245]$/;

/** Follows the SASL exchange. irc-framework conducts PLAIN and EXTERNAL, and SCRAM is conducted here. */
export class Sasl {
  isLoggedIn = false;
  readonly #scram: Scram | undefined;
  #challenge = '';

  constructor(
    private readonly settings: NetworkSettings,
    private readonly write: (line: string) => void,
    private readonly drop: (reason: string) => void,
  ) {
    const { sasl, nick } = settings;
    if (sasl?.mechanism === 'SCRAM-SHA-256') this.#scram = new Scram(sasl.account ?? nick, sasl.password ?? '');
  }

  /** Whether the line is dealt with here, and is not for irc-framework. */
  takes({ command, params }: Message): boolean {
    if (!this.settings.sasl) return command === 'AUTHENTICATE';
    if (REFUSALS.test(command)) this.#fail(`was refused (${params.at(-1)})`);
    else if (command === 'AUTHENTICATE' && this.#scram) this.#answer(params[0] ?? '', this.#scram);
    else if (command !== '900' && command !== '903') return false;
    // irc-framework would end the negotiation at 900, when SCRAM may have a step to go.
    else if (command === '900' && this.#scram) return true;
    else if (this.#scram?.isServerProven === false) this.#fail('ended before the server had proved itself');
    else {
      this.isLoggedIn = true;
      return false;
    }
    return true;
  }

  #answer(chunk: string, scram: Scram): void {
    if (chunk !== '+') this.#challenge += chunk;
    if (this.#challenge.length > MAX_CHALLENGE) return this.#fail('met an endless challenge');
    if (chunk.length === CHUNK) return;
    const challenge = Buffer.from(this.#challenge, 'base64').toString();
    this.#challenge = '';
    scram.answer(challenge).then(
      (answer) => {
        const encoded = Buffer.from(answer).toString('base64');
        for (let at = 0; at <= encoded.length; at += CHUNK)
          this.write(`AUTHENTICATE ${encoded.slice(at, at + CHUNK) || '+'}`);
      },
      (error: unknown) => this.#fail(`was broken off (${messageOf(error)})`),
    );
  }

  #fail(how: string): void {
    this.drop(`Login failed. SASL ${this.settings.sasl?.mechanism} ${how}`);
  }
}
