import { isDeepStrictEqual } from 'node:util';
import type { Bot, Front } from '../bot.js';
import type { NetworkSettings } from '../config/network.js';
import { IrcNetwork } from './network.js';

/** Keeps one connection for each configured network. */
export function ircFront(bot: Bot): Front {
  const running = new Map<string, IrcNetwork>();

  async function close(network: IrcNetwork, reason: string): Promise<void> {
    running.delete(network.name);
    bot.networks.delete(network.name);
    await network.stop(reason);
  }

  return {
    async apply({ networks }) {
      const wanted = new Map(Object.entries(networks));
      const outdated = [...running.values()].filter(({ name, settings }) => !isSameLink(settings, wanted.get(name)));
      await Promise.all(outdated.map((network) => close(network, 'Configuration changed')));
      for (const [name, settings] of wanted) {
        running.get(name)?.update(settings);
        const network = running.get(name) ?? new IrcNetwork(name, settings, bot);
        running.set(name, network);
        bot.networks.set(name, network);
      }
    },
    async stop() {
      await Promise.all([...running.values()].map((network) => close(network, 'Shutting down')));
    },
  };
}

function isSameLink(before: NetworkSettings, after: NetworkSettings | undefined): boolean {
  const linkOf = ({ channels, nick, owners, relays, flood, onConnect, ...link }: NetworkSettings): object => link;
  return after !== undefined && isDeepStrictEqual(linkOf(before), linkOf(after));
}
