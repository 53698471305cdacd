import type { Client, ConnectOptions, Message } from 'irc-framework';
import type { NetworkSettings } from '../config/network.js';
import type { Logger } from '../observe/logger.js';
import { stripFormatting } from '../grammar/address.js';

const NICKSERV_SECONDS = 10;
const ACCEPTED = /now (identified|logged in|recognized)|password accepted|already (identified|logged in)/i;
const REFUSED = /invalid password|incorrect|authentication failed|nick \S+ isn't registered|not a registered/i;

/** irc-framework would use the server password for SASL, unless `account` is an object. */
export function saslOptions({ sasl, nick }: NetworkSettings): Pick<ConnectOptions, 'account' | 'sasl_mechanism'> {
  if (!sasl) return { account: {} };
  return { account: { account: sasl.account ?? nick, password: sasl.password }, sasl_mechanism: sasl.mechanism };
}

interface Outcomes {
  ready(): void;
  failed(reason: string): void;
}

/** Sees to it that the bot is welcomed and, where a login is configured, logged in before it does anything else. */
export class Login {
  #isWelcomed = false;
  #isLoggedIn: boolean;
  #isOver = false;
  #timer: NodeJS.Timeout | undefined;
  #lastNotice = 'no answer';

  constructor(
    private readonly settings: NetworkSettings,
    private readonly client: Client,
    private readonly log: Logger,
    private readonly outcomes: Outcomes,
  ) {
    this.#isLoggedIn = !settings.sasl && !settings.nickserv;
    client.on('loggedin', () => this.#accept());
    client.on('sasl failed', ({ reason, message }) => {
      // Where the server does not offer it, NickServ is tried once the bot is welcomed.
      if (message !== undefined) this.#fail(`SASL ${settings.sasl?.mechanism} was refused (${message || reason})`);
    });
  }

  observe({ command, nick, params }: Message): void {
    if (this.#isOver) return;
    const text = stripFormatting(params.at(-1) ?? '');
    if (command === '001') this.#welcomed();
    else if (command === '903') this.#accept();
    else if (command === '464') this.#fail('The server password was refused');
    else if (!this.#timer) return;
    else if (command === '401') this.#fail('The server has neither SASL nor NickServ');
    else if (command === 'NOTICE' && nick.toLowerCase() === 'nickserv') {
      this.#lastNotice = text;
      if (ACCEPTED.test(text)) this.#accept();
      else if (REFUSED.test(text)) this.#fail(`NickServ said: ${text}`);
    }
  }

  stop(): void {
    this.#isOver = true;
    clearTimeout(this.#timer);
  }

  #welcomed(): void {
    if (this.#isWelcomed) return;
    this.#isWelcomed = true;
    if (this.#isLoggedIn) return this.#accept();
    const { sasl, nickserv, nick } = this.settings;
    const { account = nick, password } = nickserv ?? sasl ?? {};
    if (!password) return this.#fail('The server does not offer SASL EXTERNAL');
    if (sasl) this.log.warn('The server offers no SASL login, so NickServ is tried.');
    this.client.raw(`PRIVMSG NickServ :IDENTIFY ${account} ${password}`);
    this.#timer = setTimeout(
      () => this.#fail(`NickServ did not confirm it (${this.#lastNotice})`),
      NICKSERV_SECONDS * 1000,
    );
  }

  #accept(): void {
    this.#isLoggedIn = true;
    if (!this.#isWelcomed || this.#isOver) return;
    this.stop();
    this.outcomes.ready();
  }

  #fail(reason: string): void {
    if (this.#isOver) return;
    this.stop();
    this.outcomes.failed(`Login failed. ${reason}`);
  }
}
