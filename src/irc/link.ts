import type { Capabilities, Message } from 'irc-framework';
import parseLine from 'irc-framework/src/irclineparser.js';
import type { NetworkSettings } from '../config/network.js';
import { messageOf, type Logger } from '../observe/logger.js';
import type { Address } from './addresses.js';
import { isCutOff, isFromBouncer, showsBouncer } from './bouncer.js';
import { Login } from './login.js';
import { NickKeeper } from './nick.js';
import { isKillForFlooding } from './refusals.js';
import { FOR_THE_CLIENT, register } from './register.js';
import { ReplayDetector } from './replay.js';
import { Sasl } from './sasl.js';
import type { Pace } from './send-queue.js';
import { Session } from './session.js';
import { LineSocket } from './socket.js';
import { watchSilence } from './watchdog.js';

const GOODBYE_MS = 400;

export interface LinkOwner {
  readonly settings: NetworkSettings;
  readonly log: Logger;
  readonly showsTraffic: boolean;
  /** How many times slower than usual to go. */
  caution(): number;
  onReady(session: Session): void;
  /** A session that was ready has ended. */
  onLost?(): void;
  /** Hears lines from before the session is ready too, since a bouncer sends its channels at once. */
  onMessage?(message: Message, link: Link): void;
  onCasemapping?(casemapping: string): void;
  onFlooded?(): void;
  /** The server's STS policy. Returns whether to leave this connection for a secure one. */
  onPolicy(policy: string): boolean;
}

/** One connection, from the first byte to the last. The next one starts afresh, with a new client. */
export class Link {
  readonly nick: NickKeeper;
  readonly sasl: Sasl;
  readonly caps: Capabilities;
  readonly replay = new ReplayDetector();
  /** Resolves to why it ended. */
  readonly closed: Promise<string>;
  session: Session;
  isBouncer = false;
  /** The bouncer is there, and its server is not. */
  isCutOff = false;
  /** When the last line came from the server itself, and not from a bouncer. */
  heardAt = 0;
  readonly #owner: LinkOwner;
  readonly #socket: LineSocket;
  #login: Login | undefined;

  constructor(
    owner: LinkOwner,
    readonly address: Address,
  ) {
    const { settings, log } = owner;
    const socket = new LineSocket({ ...settings, ...address }, log, owner.showsTraffic);
    const drop = (reason: string): void => socket.drop(reason);
    this.#owner = owner;
    this.#socket = socket;
    this.session = new Session(this);
    this.sasl = new Sasl(settings, (line) => this.write(line), drop);
    this.nick = new NickKeeper(settings.nick, log, {
      fold: (name) => this.session.features.fold(name),
      send: (line) => (this.session.isReady ? this.session.send(line) : this.write(line)),
      giveUp: drop,
    });
    socket.on('heard', (line: string) => this.#hear(line));
    socket.on('written', (line: string) => void (this.#isPaced && this.session.buffer.noteSent(line)));
    this.caps = register(settings, socket);
    const watchdog = watchSilence(this, socket, settings.timeoutSeconds * 1000);
    this.closed = new Promise((resolve) => {
      socket.prependOnceListener('close', (reason: string) => {
        clearInterval(watchdog);
        this.nick.stop();
        this.#endSession();
        resolve(reason);
      });
    });
  }

  get flood(): Pace | false {
    return this.#owner.settings.flood;
  }

  get caution(): number {
    return this.#owner.caution();
  }

  /** Sends a line at once, past the queue. */
  write(line: string): void {
    this.#socket.writeLine(line);
  }

  async quit(reason: string): Promise<void> {
    const { isReady, queue } = this.session;
    const timer = setTimeout(() => this.#socket.drop(reason), isReady ? GOODBYE_MS : 0);
    if (isReady) this.write(`QUIT :${reason}`);
    queue.close();
    await this.closed;
    clearTimeout(timer);
  }

  get #isPaced(): boolean {
    return this.flood !== false || this.caution > 1;
  }

  #hear(line: string): void {
    try {
      const message = parseLine(line);
      const { command, params } = message;
      if (this.replay.isInHistory(message)) return;
      if (command !== 'JOIN' && command !== 'PART') return this.#handle(message, line);
      // A server may name several channels at once.
      for (const channel of params[0]?.split(',') ?? [])
        this.#handle({ ...message, params: params.with(0, channel) }, line);
    } catch (error) {
      this.#owner.log.warn(`Skipped a line that could not be handled: ${messageOf(error)}`);
    }
  }

  #handle(message: Message, line: string): void {
    const { command, params, nick, ident } = message;
    if (!this.isBouncer || (ident && !isFromBouncer(message))) this.heardAt = this.#socket.heardAt;
    if (command === 'PING') this.session.queue.jump(`PONG :${params.at(-1) ?? ''}`);
    // Most lines are other people's chat, which nothing below has any use for.
    if (command === 'PRIVMSG' && !isFromBouncer(message) && !this.nick.is(nick))
      return this.#owner.onMessage?.(message, this);
    this.#followConnection(message, line);
    this.#owner.onMessage?.(message, this);
    this.session.observe(message);
    if (command === '005') this.#owner.onCasemapping?.(this.session.features.get('CASEMAPPING') ?? '');
    this.nick.observe(message);
    this.#login?.observe(message);
  }

  #followConnection(message: Message, line: string): void {
    const { command, params } = message;
    if (this.session.isReady && isKillForFlooding(message, this.nick)) {
      this.#endSession();
      this.#owner.onFlooded?.();
    }
    if (command === 'ERROR') return this.#socket.drop(`The server said: ${params.at(-1)}`);
    if (command === '464' && !this.#login) return this.#socket.drop('Login failed. The server password was refused');
    if (command === 'CAP' && this.#mustUpgrade(params)) return this.#socket.drop('The server asks for TLS');
    // A server that does not know CAP.
    if (command === '421' || command === '451') this.#socket.release();
    if (FOR_THE_CLIENT.test(command) && !this.sasl.takes(message)) this.#socket.emit('line', line);
    this.isBouncer ||= showsBouncer(message, this.caps);
    if (isCutOff(message)) this.#noteCutOff();
    else if (command === '001') this.#beginSession();
  }

  #mustUpgrade([, verb, ...rest]: readonly string[]): boolean {
    const policy = /^(LS|NEW)$/.test(verb ?? '') ? /(?:^| )sts=(\S+)/.exec(rest.at(-1) ?? '')?.[1] : undefined;
    if (policy !== undefined && this.#owner.onPolicy(policy)) return true;
    if (verb === 'LS' && rest.length === 1) this.#socket.release();
    return false;
  }

  #noteCutOff(): void {
    if (this.isCutOff) return;
    this.isBouncer = this.isCutOff = true;
    this.#owner.log.warn('The bouncer has no connection to its server. Waiting for it.');
    this.#endSession();
    this.session = new Session(this);
  }

  #beginSession(): void {
    if (this.#login) {
      this.#endSession();
      this.session = new Session(this);
    }
    const { session } = this;
    this.isCutOff = false;
    this.#login = new Login(this.#owner, this, {
      ready: () => {
        session.isReady = true;
        this.#owner.onReady(session);
      },
      failed: (reason) => this.#socket.drop(`Login failed. ${reason}`),
    });
  }

  #endSession(): void {
    const { isReady } = this.session;
    this.#login?.stop();
    this.session.end();
    if (isReady) this.#owner.onLost?.();
  }
}
