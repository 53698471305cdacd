import { setTimeout as sleep } from 'node:timers/promises';
import type { Message } from 'irc-framework';
import type { Bot } from '../bot.js';
import type { NetworkSettings } from '../config/network.js';
import type { NetworkStatus, Place } from '../contract/context.js';
import type { Logger } from '../observe/logger.js';
import { chatLayout, type Delivery, type Happening, type Layout, type Network } from '../core/network.js';
import type { Fold } from '../grammar/casemap.js';
import { isChannelName } from '../grammar/identity.js';
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { retryDelay } from './back-off.js';
import { Channels, type WantedChannel } from './channels.js';
import { hear } from './hear.js';
import { Link, type LinkOwner } from './link.js';
import { roomFor, targetOf, toChatLines } from './speak.js';

// A server that drops the bot sooner than this is still failing, and is not hurried.
const STABLE_MS = 30_000;
const REJOIN_MS = 5 * 60_000;

/** One IRC network, kept connected for as long as the bot runs. */
export class IrcNetwork implements Network, LinkOwner {
  readonly isTerminal = false;
  readonly log: Logger;
  readonly showsTraffic: boolean;
  readonly #bot: Bot;
  readonly #channels: Channels;
  readonly #stopped = new AbortController();
  readonly #rejoining: NodeJS.Timeout;
  #link: Link;
  #welcomedAt = Infinity;
  #reconnects = 0;

  constructor(
    readonly name: string,
    public settings: NetworkSettings,
    bot: Bot,
  ) {
    this.#bot = bot;
    this.log = bot.services.logs.for(name);
    this.showsTraffic = bot.services.logs.isDebugging;
    this.#channels = new Channels(this.log);
    this.#link = new Link(this);
    this.#rejoining = setInterval(() => this.#joinMissing(), REJOIN_MS);
    void this.#stayConnected();
  }

  get nick(): string {
    return this.#link.nick.current;
  }

  get fold(): Fold {
    return this.#link.fold;
  }

  get foldName(): Fold {
    return this.#link.foldName;
  }

  layout(place: Place): Layout {
    return chatLayout(place, this.#roomFor(place.channel ?? place.nick));
  }

  async send({ place, lines, asker }: Delivery): Promise<boolean> {
    const link = this.#link;
    const target = link.readyAt && targetOf(place, link);
    if (!target) return false;
    const texts = toChatLines(lines, this.#roomFor(target));
    const isSent = await link.queue.add(
      asker,
      texts.map((text) => `PRIVMSG ${target} :${text}`),
    );
    if (isSent && place.channel) for (const text of texts) this.#tellOfSelf({ type: 'message', text }, place.channel);
    return isSent;
  }

  isPresent(channel: string, nick: string): boolean {
    return this.#link.roster.modesOf(channel, nick) !== undefined;
  }

  async join(channel: string, key?: string): Promise<void> {
    if (!isChannelName(channel)) throw new UserError(`${quote(channel)} is not a channel.`);
    if (key !== undefined && !/^[^\s,\p{Cc}]{1,100}$/u.test(key))
      throw new UserError('A key is one word, with no comma.');
    await this.#channels.join(channel, key, this.#link);
  }

  part(channel: string): void {
    if (this.#link.roster.isIn(channel)) this.#link.send(`PART ${channel}`);
  }

  status(): NetworkStatus {
    const { readyAt, roster, queue } = this.#link;
    const { name, nick } = this;
    const connected = readyAt !== undefined;
    return {
      name,
      nick,
      connected,
      channels: connected ? roster.channels : [],
      queued: queue.size,
      reconnects: this.#reconnects,
    };
  }

  /** Takes over settings that need no new connection. */
  update(settings: NetworkSettings): void {
    const before = this.#wanted();
    this.settings = settings;
    const after = new Set(this.#wanted().map(({ name }) => this.fold(name)));
    for (const { name } of before) if (!after.has(this.fold(name))) this.part(name);
    this.#link.nick.want(settings.nick);
    this.#joinMissing();
  }

  stop(reason: string): Promise<void> {
    this.#stopped.abort();
    clearInterval(this.#rejoining);
    return this.#link.quit(reason);
  }

  onReady(): void {
    this.#welcomedAt = performance.now();
    this.log.info(`Connected to ${this.settings.host} as ${this.nick}.`);
    this.#bot.services.tracer.event('connected', { network: this.name });
    this.#joinMissing();
    this.#tellOfSelf({ type: 'connect', event: {} }, undefined);
  }

  onMessage(message: Message, link: Link): void {
    const heard = hear(message, link, this.settings.relays);
    if (message.command !== 'PRIVMSG') this.#channels.observe(message, link);
    if (heard)
      void this.#bot.receive({ network: this, speaker: heard.speaker, channel: heard.channel, what: heard.what });
  }

  onCasemapping(casemapping: string): void {
    this.#bot.overrides.noteCasemapping(this.name, casemapping);
  }

  async #stayConnected(): Promise<void> {
    const { signal } = this.#stopped;
    for (let failures = 0; ; failures++) {
      const reason = await this.#link.closed;
      if (signal.aborted) return;
      if (performance.now() - this.#welcomedAt > STABLE_MS) failures = 0;
      this.#welcomedAt = Infinity;
      const delay = retryDelay(failures);
      const { host, port } = this.settings;
      this.log.warn(`${host}:${port}: ${reason.replace(/\.$/, '')}. Trying again in ${(delay / 1000).toFixed(1)} s.`);
      this.#bot.services.tracer.event('disconnected', { network: this.name });
      await sleep(delay, undefined, { signal }).catch(() => {});
      if (signal.aborted) return;
      this.#reconnects++;
      this.#link = new Link(this);
    }
  }

  /** The configured channels, with what `join` and `part` have changed. */
  #wanted(): WantedChannel[] {
    const wanted = new Map<string, WantedChannel>(this.settings.channels.map((one) => [this.fold(one.name), one]));
    for (const { name, key, isJoined } of this.#bot.overrides.channels(this.name)) {
      if (isJoined) wanted.set(this.fold(name), { name, key: key ?? wanted.get(this.fold(name))?.key });
      else wanted.delete(this.fold(name));
    }
    return [...wanted.values()];
  }

  #joinMissing(): void {
    if (this.#link.readyAt) this.#channels.joinMissing(this.#wanted(), this.#link);
  }

  #roomFor(target: string): number {
    return roomFor(target, [this.nick, this.settings.nick], this.#link.userId);
  }

  #tellOfSelf(what: Happening, channel: string | undefined): void {
    const speaker = { nick: this.nick, userId: this.#link.userId, kind: 'self' as const };
    void this.#bot.receive({ network: this, speaker, channel, what });
  }
}
