import type { Message } from 'irc-framework';
// The package's index would also load its own transport, with a SOCKS client and every character set.
import Client from 'irc-framework/src/client.js';
import parseLine from 'irc-framework/src/irclineparser.js';
import type { NetworkSettings } from '../config/network.js';
import { messageOf, type Logger } from '../observe/logger.js';
import { nameFold, serverFold, type Fold } from '../grammar/casemap.js';
import { Login, saslOptions } from './login.js';
import { NickKeeper } from './nick.js';
import { ReplayDetector } from './replay.js';
import { Roster } from './roster.js';
import { HOUSEKEEPING, SendQueue } from './send-queue.js';
import { LineSocket } from './socket.js';

// irc-framework's client registers, negotiates, logs in and reads the server's features. It is shown nothing else.
const FOR_THE_CLIENT = /^(CAP|AUTHENTICATE|001|005|90\d)$/;
const GOODBYE_MS = 400;

export interface LinkOwner {
  readonly settings: NetworkSettings;
  readonly log: Logger;
  readonly showsTraffic: boolean;
  onReady(link: Link): void;
  onMessage(message: Message, link: Link): void;
  onCasemapping(casemapping: string): void;
}

/** One connection, from the first byte to the last. The next one starts afresh, with a new client. */
export class Link {
  readonly client = new Client();
  readonly queue: SendQueue;
  readonly nick: NickKeeper;
  readonly roster: Roster;
  readonly replay = new ReplayDetector();
  /** Resolves to why it ended. */
  readonly closed: Promise<string>;
  /** When it was welcomed and logged in. Absent before that, and once it has ended. */
  readyAt: number | undefined;
  /** The bot's `user@host`, once the server has shown it. */
  userId = '';
  fold: Fold = serverFold('rfc1459');
  foldName: Fold = nameFold('rfc1459');
  readonly #owner: LinkOwner;
  readonly #socket: LineSocket;
  readonly #login: Login;
  #hasBotMode = false;

  constructor(owner: LinkOwner) {
    const { settings, log } = owner;
    const fold: Fold = (name) => this.fold(name);
    const socket = new LineSocket(settings, log, owner.showsTraffic);
    this.#owner = owner;
    this.#socket = socket;
    this.queue = new SendQueue(
      (line) => this.client.raw(line),
      () => owner.settings.flood,
    );
    this.roster = new Roster(fold);
    this.nick = new NickKeeper(settings.nick, fold, (line) => (this.readyAt ? this.send(line) : this.client.raw(line)));
    this.#login = new Login(settings, this.client, log, {
      ready: () => this.#becomeReady(),
      failed: (reason) => socket.drop(reason),
    });
    this.client.on('server options', () => this.#adoptFeatures());
    socket.on('heard', (line: string) => this.#hear(line));
    this.client.connect({
      // irc-framework wants to construct its transport, and a constructor may return any object.
      transport: function () {
        return socket;
      } as unknown as new () => LineSocket,
      nick: settings.nick,
      username: settings.username,
      gecos: settings.realname,
      password: settings.password,
      ...saslOptions(settings),
      enable_chghost: true,
      // Its reconnect gives up for good, its timeout costs a timer for each line, and its CTCP skips the queue.
      auto_reconnect: false,
      ping_interval: 0,
      ping_timeout: 0,
      version: null,
    });
    const watchdog = this.#watchSilence(settings.timeoutSeconds * 1000);
    this.closed = new Promise((resolve) => {
      socket.prependOnceListener('close', (reason: string) => {
        clearInterval(watchdog);
        this.#login.stop();
        this.nick.stop();
        this.queue.close();
        this.readyAt = undefined;
        resolve(reason);
      });
    });
  }

  /** Queues a line of the bot's own housekeeping. */
  send(line: string): void {
    void this.queue.add(HOUSEKEEPING, [line]);
  }

  async quit(reason: string): Promise<void> {
    const timer = setTimeout(() => this.#socket.drop(reason), this.readyAt ? GOODBYE_MS : 0);
    if (this.readyAt) this.queue.jump(`QUIT :${reason}`);
    this.queue.close();
    await this.closed;
    clearTimeout(timer);
  }

  #hear(line: string): void {
    try {
      const message = parseLine(line);
      const { command, params } = message;
      if (this.replay.isInHistory(message)) return;
      if (command === 'PING') return this.#pong(params.at(-1) ?? '');
      if (command === 'ERROR') return this.#socket.drop(`The server said: ${params.at(-1)}`);
      const isChat = command === 'PRIVMSG';
      if (!isChat && FOR_THE_CLIENT.test(command)) this.#socket.emit('line', line);
      if (this.readyAt) this.#owner.onMessage(message, this);
      if (isChat) return;
      this.nick.observe(message);
      this.#login.observe(message);
    } catch (error) {
      this.#owner.log.warn(`Skipped a line that could not be handled: ${messageOf(error)}`);
    }
  }

  #pong(token: string): void {
    if (this.readyAt) this.queue.jump(`PONG :${token}`);
    else this.client.raw(`PONG :${token}`);
  }

  #becomeReady(): void {
    this.readyAt = performance.now();
    this.#owner.onReady(this);
  }

  #adoptFeatures(): void {
    const { CASEMAPPING, BOT } = this.client.network.options;
    const casemapping = String(CASEMAPPING);
    [this.fold, this.foldName] = [serverFold(casemapping), nameFold(casemapping)];
    this.#owner.onCasemapping(casemapping);
    if (typeof BOT !== 'string' || this.#hasBotMode) return;
    this.#hasBotMode = true;
    this.send(`MODE ${this.nick.current} +${BOT}`);
  }

  /** Asks a quiet server for a sign of life, and gives up on one that shows none, or never lets the bot in. */
  #watchSilence(timeoutMs: number): NodeJS.Timeout {
    const startedAt = performance.now();
    let askedAt = 0;
    return setInterval(() => {
      const { heardAt } = this.#socket;
      const now = performance.now();
      if (!this.readyAt) {
        if (now - startedAt > timeoutMs) this.#socket.drop('The server did not welcome the bot in time');
      } else if (askedAt > heardAt) {
        if (now - askedAt > timeoutMs / 2) this.#socket.drop('The server has gone silent');
      } else if (now - heardAt > timeoutMs / 2) {
        askedAt = now;
        this.queue.jump('PING :eggnog');
      }
    }, timeoutMs / 20);
  }
}
