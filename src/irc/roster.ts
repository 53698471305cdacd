import type { Fold } from '../grammar/casemap.js';

interface Channel {
  name: string;
  /** Each member's status modes, such as `ov`, by folded nick. */
  members: Map<string, string>;
}

/** Who is in the bot's channels, with what status and account. It forgets whoever shares no channel with the bot. */
export class Roster {
  readonly #channels = new Map<string, Channel>();
  readonly #accounts = new Map<string, string>();

  constructor(private readonly fold: Fold) {}

  get channels(): string[] {
    return Array.from(this.#channels.values(), ({ name }) => name);
  }

  isIn(channel: string): boolean {
    return this.#channels.has(this.fold(channel));
  }

  /** Absent for someone who is not in the channel. */
  modesOf(channel: string, nick: string): string | undefined {
    return this.#channels.get(this.fold(channel))?.members.get(this.fold(nick));
  }

  accountOf(nick: string): string | undefined {
    return this.#accounts.size > 0 ? this.#accounts.get(this.fold(nick)) : undefined;
  }

  enter(channel: string): void {
    this.leave(channel);
    this.#channels.set(this.fold(channel), { name: channel, members: new Map() });
  }

  leave(channel: string): void {
    const members = this.#channels.get(this.fold(channel))?.members.keys() ?? [];
    this.#channels.delete(this.fold(channel));
    for (const member of members) this.#forgetIfGone(member);
  }

  add(channel: string, nick: string, modes = ''): void {
    this.#channels.get(this.fold(channel))?.members.set(this.fold(nick), modes);
  }

  remove(channel: string, nick: string): void {
    this.#channels.get(this.fold(channel))?.members.delete(this.fold(nick));
    this.#forgetIfGone(this.fold(nick));
  }

  setMode(channel: string, nick: string, mode: string, isOn: boolean): void {
    const modes = this.modesOf(channel, nick);
    if (modes !== undefined) this.add(channel, nick, modes.replace(mode, '') + (isOn ? mode : ''));
  }

  setAccount(nick: string, account: string | undefined): void {
    const key = this.fold(nick);
    if (account && this.#channelsOf(key).length > 0) this.#accounts.set(key, account);
    else this.#accounts.delete(key);
  }

  /** Moves a user to a new nick, or with none removes them. Returns the channels that they were in. */
  move(nick: string, newNick?: string): string[] {
    const key = this.fold(nick);
    const account = this.#accounts.get(key);
    const channels = this.#channelsOf(key);
    this.#accounts.delete(key);
    for (const { members } of channels) {
      const modes = members.get(key) ?? '';
      members.delete(key);
      if (newNick) members.set(this.fold(newNick), modes);
    }
    if (newNick) this.setAccount(newNick, account);
    return channels.map(({ name }) => name);
  }

  #channelsOf(key: string): Channel[] {
    return [...this.#channels.values()].filter(({ members }) => members.has(key));
  }

  #forgetIfGone(key: string): void {
    if (this.#accounts.has(key) && this.#channelsOf(key).length === 0) this.#accounts.delete(key);
  }
}
