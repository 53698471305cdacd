import type { Message } from 'irc-framework';
import type { Logger } from '../observe/logger.js';
import { UserError } from '../base/user-error.js';
import type { Link } from './link.js';

const REFUSALS = new Set(['403', '405', '437', '470', '471', '473', '474', '475', '476', '477', '479', '489', '520']);
const ANSWER_SECONDS = 20;

export interface WantedChannel {
  name: string;
  key?: string;
}

/** Gets the bot into the channels that it should be in. */
export class Channels {
  /** Keys that operators have set while the bot was there. They go before the configured ones. */
  readonly #newKeys = new Map<string, string>();
  readonly #asking = new Map<string, (refusal?: string) => void>();

  constructor(private readonly log: Logger) {}

  joinMissing(wanted: readonly WantedChannel[], link: Link): void {
    for (const { name, key } of wanted) {
      if (!link.roster.isIn(name)) link.send(joinLine(name, this.#newKeys.get(link.fold(name)) ?? key));
    }
  }

  join(name: string, key: string | undefined, link: Link): Promise<void> {
    if (link.roster.isIn(name)) return Promise.resolve();
    const folded = link.fold(name);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => settle('The server did not answer'), ANSWER_SECONDS * 1000).unref();
      const settle = (refusal?: string): void => {
        clearTimeout(timer);
        this.#asking.delete(folded);
        if (refusal === undefined) resolve();
        else reject(new UserError(`I could not join ${name}: ${refusal}`));
      };
      this.#asking.get(folded)?.('It was asked for again');
      this.#asking.set(folded, settle);
      this.#newKeys.delete(folded);
      link.send(joinLine(name, key));
    });
  }

  observe({ command, nick, params }: Message, link: Link): void {
    const [first = '', second = ''] = params;
    if (command === 'JOIN' && link.nick.is(nick)) {
      this.log.info(`Joined ${first}.`);
      this.#asking.get(link.fold(first))?.();
    } else if (command === 'KICK' && link.nick.is(second)) {
      this.log.warn(`Kicked from ${first} by ${nick}.`);
    } else if (command === 'MODE' && second.includes('k') && link.roster.isIn(first)) {
      const key = link.client.command_handler
        .parseModeList(second, params.slice(2))
        .findLast(({ mode }) => mode === '+k');
      if (key?.param && key.param !== '*') this.#newKeys.set(link.fold(first), key.param);
    } else if (REFUSALS.has(command) && link.client.network.isChannelName(second)) {
      this.log.warn(`Could not join ${second}: ${params.at(-1)}`);
      this.#newKeys.delete(link.fold(second));
      this.#asking.get(link.fold(second))?.(params.at(-1));
    }
  }
}

function joinLine(name: string, key: string | undefined): string {
  return key ? `JOIN ${name} ${key}` : `JOIN ${name}`;
}
