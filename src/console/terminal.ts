import { userInfo } from 'node:os';
import type { Bot } from '../bot.js';
import { CONSOLE_CHANNEL, type NetworkStatus } from '../contract/context.js';
import type { Delivery, Incoming, Layout, Network, Speaker } from '../core/network.js';
import { nameFold, serverFold, type Fold } from '../grammar/casemap.js';
import { isNick } from '../grammar/identity.js';
import { UserError } from '../base/user-error.js';

interface Screen {
  show(lines: readonly string[], isRefusal: boolean): void;
  /** How many lines a page has. Without it, replies are not paged. */
  pageLines?: () => number;
}

/** The transport of `console` and `eval`: one channel, in which the owner is alone with the bot. */
export class Terminal implements Network {
  readonly isTerminal = true;
  readonly fold: Fold;
  readonly foldName: Fold;
  readonly #user: Speaker = { nick: userName(), userId: 'owner@console', kind: 'person' };

  /** It stands in for the network `name`, and so sees that network's state. */
  constructor(
    readonly name: string,
    private readonly bot: Bot,
    private readonly screen: Screen,
  ) {
    const casemapping = bot.overrides.casemapping(name);
    [this.fold, this.foldName] = [serverFold(casemapping), nameFold(casemapping)];
    bot.networks.set(name, this);
  }

  get nick(): string {
    return this.bot.settings.nick;
  }

  /** Tells the plugins that the bot has arrived, as a server's welcome would. */
  async arrive(): Promise<void> {
    const self = { network: this, speaker: { nick: this.nick, userId: 'bot@console', kind: 'self' as const } };
    await this.bot.receive({ ...self, channel: undefined, what: { type: 'connect', event: {} } });
    await this.bot.receive({ ...self, channel: CONSOLE_CHANNEL, what: { type: 'join', event: { isSelf: true } } });
  }

  /** Resolves once the line is answered. */
  async type(text: string, extras: Pick<Incoming, 'input' | 'signal'> = {}): Promise<void> {
    const what = { type: 'message' as const, text };
    await this.bot.receive({ network: this, speaker: this.#user, channel: CONSOLE_CHANNEL, what, ...extras });
  }

  layout(): Layout {
    const lines = this.screen.pageLines?.() ?? Infinity;
    return { bytes: Infinity, lines, blockLines: lines, isChat: false };
  }

  /** What is meant for the real network is not sent, so that a reminder for IRC is kept and not used up here. */
  send({ place, lines, isRefusal }: Delivery): Promise<boolean> {
    if (place.channel === CONSOLE_CHANNEL) this.screen.show(lines, isRefusal);
    return Promise.resolve(place.channel === CONSOLE_CHANNEL);
  }

  isPresent(_channel: string, nick: string): boolean {
    return [this.nick, this.#user.nick].some((present) => this.fold(present) === this.fold(nick));
  }

  join(): Promise<void> {
    return Promise.reject(new UserError('The console is on no IRC server. Ask the bot there.'));
  }

  part(): void {
    throw new UserError('The console is on no IRC server. Ask the bot there.');
  }

  status(): NetworkStatus {
    return { name: this.name, nick: this.nick, connected: true, channels: [CONSOLE_CHANNEL], queued: 0, reconnects: 0 };
  }
}

function userName(): string {
  try {
    const { username } = userInfo();
    return isNick(username) ? username : 'owner';
  } catch {
    // A container's user may have no name.
    return 'owner';
  }
}
