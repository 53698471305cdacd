import { plural } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import type { Admin } from '../contract/admin.js';
import type { Role } from '../contract/person.js';
import { changeSetting, settingsIn, type Managed } from './channel-settings.js';
import type { Rules } from './rule-book.js';

const MAX_PATTERNS = 1000;

interface Joinable {
  readonly name: string;
  join(channel: string, key?: string): Promise<void>;
  part(channel: string): void;
}

/** The changes that a command can make to what holds on its caller's network. */
export function adminFor(bot: Managed, network: Joinable, role: Role): Omit<Admin, 'purge' | 'reload'> {
  const { overrides } = bot;
  const rules = (channel?: string): Rules => bot.rules.in(network.name, channel);
  return {
    async join(name, key) {
      await network.join(name, key);
      await overrides.choose(network.name, { name, key, isJoined: true });
    },
    async part(name) {
      network.part(name);
      await overrides.choose(network.name, { name, isJoined: false });
    },
    ignored: () => rules().ignored,
    setIgnored: async (patterns) => overrides.set('ignored', network.name, undefined, limited(patterns, 'ignore')),
    granted: (channel) => rules(channel).granted,
    setGranted: async (channel, patterns) =>
      overrides.set('granted', network.name, channel, limited(patterns, 'grant')),
    disabled: (channel) => rules(channel).disabled,
    async setDisabled(channel, plugins) {
      const { barred } = rules(channel);
      const freed = barred.find((name) => !plugins.includes(name));
      if (freed) throw new UserError(`The configuration keeps ${freed} off in ${channel}.`);
      const chosen = plugins.filter((name) => !barred.includes(name));
      await overrides.set('disabled', network.name, channel, chosen);
    },
    settings: (channel) => settingsIn(bot, network.name, channel),
    set: (channel, key, text) => changeSetting(bot, network.name, channel, { key, text, role }),
  };
}

function limited(patterns: readonly string[], list: string): readonly string[] {
  if (patterns.length <= MAX_PATTERNS) return patterns;
  throw new UserError(`The ${list} list is full: its limit is ${plural(MAX_PATTERNS, 'entry', 'entries')}.`);
}
