import { quote } from '../../base/phrases.js';
import { UserError } from '../../base/user-error.js';
import type { Config } from '../../config/input.js';
import { toSettings } from '../../config/schema.js';
import { networksFrom, SERVER_FLAGS } from '../server-flags.js';
import type { Flags } from '../subcommand.js';

export const PASSWORD = 'EGGNOG_PASSWORD';

export const FLAGS = {
  ...SERVER_FLAGS,
  owner: { value: 'ACCOUNT', repeats: true, help: "An owner's services account, or mask:NICK!USER@HOST" },
  account: { value: 'ACCOUNT', help: `The bot's own account. Its password is read from ${PASSWORD}` },
  force: { help: 'Overwrite the file if it is there' },
} as const;

export type Answers = Flags<typeof FLAGS>;

export function configFrom(answers: Answers): Config {
  const { nick = 'eggnog', owner = [], account } = answers;
  const networks = networksFrom(answers);
  if (account) for (const network of Object.values(networks)) network.sasl = { account, password: `\${${PASSWORD}}` };
  const owners = owner.map((one) =>
    /^(account|mask):/.test(one) ? one : `${one.includes('@') ? 'mask' : 'account'}:${one}`,
  );
  return { nick, prefix: '!', owners, stateDir: 'data/state', networks };
}

/** Throws where the bot would refuse the configuration. The login is checked apart, as its variable may be unset. */
export function check({ account, ...answers }: Answers): void {
  if (account && /\s/.test(account)) throw new UserError(`An account is one word, not ${quote(account)}.`);
  toSettings(configFrom(answers), process.cwd());
}
