import type { NetworkStatus, Place } from '../contract/context.js';
import { chatLayout, type Delivery, type Layout, type Network } from '../core/network.js';
import { nameFold, serverFold } from '../grammar/casemap.js';

const LINE_BYTES = 400;

/** A network with no server. It lays replies out as IRC does, and hands them to `onSend`. */
export class FakeNetwork implements Network {
  readonly isTerminal = false;
  readonly fold = serverFold('rfc1459');
  readonly foldName = nameFold('rfc1459');
  isConnected = true;
  /** The members of each channel that the bot is in, all folded. */
  readonly #channels = new Map<string, Set<string>>();

  constructor(
    readonly name: string,
    readonly nick: string,
    private readonly onSend: (delivery: Delivery) => void,
  ) {}

  /** Puts the bot in the channel, if it was not. */
  membersOf(channel: string): Set<string> {
    const members = this.#channels.get(this.fold(channel)) ?? new Set([this.fold(this.nick)]);
    this.#channels.set(this.fold(channel), members);
    return members;
  }

  channelsOf(nick: string): string[] {
    return [...this.#channels.keys()].filter((channel) => this.isPresent(channel, nick));
  }

  layout(place: Place): Layout {
    return chatLayout(place, LINE_BYTES);
  }

  send(delivery: Delivery): Promise<boolean> {
    const { channel } = delivery.place;
    const isReachable = this.isConnected && (channel === undefined || this.isPresent(channel, this.nick));
    if (isReachable) this.onSend(delivery);
    return Promise.resolve(isReachable);
  }

  isPresent(channel: string, nick: string): boolean {
    return this.#channels.get(this.fold(channel))?.has(this.fold(nick)) ?? false;
  }

  join(channel: string): Promise<void> {
    this.membersOf(channel);
    return Promise.resolve();
  }

  part(channel: string): void {
    this.#channels.delete(this.fold(channel));
  }

  status(): NetworkStatus {
    const { name, nick, isConnected } = this;
    return { name, nick, connected: isConnected, channels: [...this.#channels.keys()], queued: 0, reconnects: 0 };
  }

  /** The same network as one caller sees it who takes replies whole. */
  unpaged(take: (delivery: Delivery) => void): Network {
    return {
      name: this.name,
      nick: this.nick,
      isTerminal: false,
      fold: this.fold,
      foldName: this.foldName,
      layout: () => ({ bytes: Infinity, lines: Infinity, blockLines: Infinity, isChat: false }),
      send: (delivery) => Promise.resolve(take(delivery)).then(() => true),
      isPresent: (channel, nick) => this.isPresent(channel, nick),
      join: (channel) => this.join(channel),
      part: (channel) => this.part(channel),
      status: () => this.status(),
    };
  }
}
