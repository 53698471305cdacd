import type { Happening } from '../core/network.js';
import { CHANNEL, type Source } from './someone.js';
import type { Events, Someone } from './types.js';

type Hear = (source: Source, what: Happening) => Promise<string[]>;

/** What people do. Each changes the simulated server first, and then lets the bot hear of it. */
export function eventsOf(from: (who?: Someone) => Source, hear: Hear): Events {
  async function perform(command: string, params: string[], who?: Someone): Promise<string[]> {
    const source = from(who);
    const { server } = source.network;
    const what = server.perform(command, server.open(source.channel ?? CHANNEL), params, source.speaker.nick);
    return what ? hear(source, what) : [];
  }

  function vanish(who: Someone | undefined, newNick?: string): { source: Source; channels: string[] } {
    const source = { ...from(who), channel: undefined };
    const { network, speaker } = source;
    const channels = network.server.forget(speaker.nick);
    for (const channel of channels) {
      if (newNick) channel.rename(speaker.nick, newNick);
      else channel.leave(speaker.nick);
    }
    if (newNick) network.server.meet({ nick: newNick, userId: speaker.userId, account: speaker.account });
    return { source, channels: channels.map(({ name }) => network.fold(name)) };
  }

  return {
    say: (text, who) => hear(from(who), { type: 'message', text }),
    act: (text, who) => hear(from(who), { type: 'action', text }),
    notice: (text, who) => hear(from(who), { type: 'notice', text }),
    join: (who) => hear(from(who), { type: 'join', event: { isSelf: false } }),
    kick: (kicked, who, reason = '') => perform('KICK', [kicked, reason], who),
    topic: (text, who) => perform('TOPIC', [text], who),
    mode: (changes, who) => perform('MODE', changes.trim().split(/\s+/), who),
    invite: (channel, who) => hear(from({ ...who, private: true }), { type: 'invite', event: { channel } }),
    raw: ({ command, params = [], tags = {} }, who) =>
      hear(from({ ...who, private: true }), { type: 'raw', event: { command, params, tags } }),
    part(who, reason = '') {
      const source = from(who);
      source.network.server.open(source.channel ?? CHANNEL).leave(source.speaker.nick);
      return hear(source, { type: 'part', event: { isSelf: false, reason } });
    },
    quit(who, reason = '') {
      const { source, channels } = vanish(who);
      return hear(source, { type: 'quit', event: { reason, channels } });
    },
    rename(newNick, who) {
      const { source, channels } = vanish(who, newNick);
      return hear(source, { type: 'nick', event: { newNick, channels } });
    },
  };
}
