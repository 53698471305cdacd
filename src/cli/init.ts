import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, extname, resolve } from 'node:path';
import { createInterface } from 'node:readline/promises';
import type { Config } from '../config/input.js';
import { toSettings } from '../config/schema.js';
import { UserError } from '../base/user-error.js';
import { networksFrom, SERVER_FLAGS } from './server-flags.js';
import { subcommand, type Flags } from './subcommand.js';

const FLAGS = {
  ...SERVER_FLAGS,
  owner: { value: 'ACCOUNT', repeats: true, help: "An owner's services account, or mask:NICK!USER@HOST" },
  account: { value: 'ACCOUNT', help: "The bot's own account. Its password is read from EGGNOG_PASSWORD" },
  force: { help: 'Overwrite the file if it is there' },
} as const;

type Answers = Flags<typeof FLAGS>;

export default subcommand({
  usage: "init [--server HOST[:PORT]] [--nick NICK] [--channel '#c']… [--owner ACCOUNT]…",
  flags: FLAGS,
  async run(flags) {
    const file = resolve(flags.config ?? 'eggnog.config.yaml');
    if (existsSync(file) && !flags.force) throw new UserError(`${file} is there already. Edit it, or use --force.`);
    const answers = process.stdin.isTTY && !flags.server ? await ask(flags) : flags;
    // Checked without the login, whose variable need not be set yet.
    toSettings(configFrom({ ...answers, account: undefined }), dirname(file));
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, await render(configFrom(answers), extname(file)), { mode: 0o600 });
    const start = `eggnog${flags.config ? ` --config ${flags.config}` : ''}`;
    const login = answers.account ? ` Put the password of ${answers.account} in EGGNOG_PASSWORD.` : '';
    process.stdout.write(`Wrote ${file}.${login} Start the bot with: ${start}\n`);
  },
});

async function ask(flags: Answers): Promise<Answers> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const one = async (question: string, fallback?: string): Promise<string | undefined> =>
    (await terminal.question(`${question}${fallback ? ` [${fallback}]` : ''}: `)).trim() || fallback;
  const several = async (question: string): Promise<string[] | undefined> => (await one(question))?.split(/[\s,]+/);
  try {
    return {
      server: await one('Server, as HOST or HOST:PORT', 'irc.libera.chat'),
      'no-tls': flags['no-tls'] ?? /^n/i.test((await one('Use TLS', 'yes')) ?? ''),
      nick: flags.nick ?? (await one("The bot's nick", 'eggnog')),
      channel: flags.channel ?? (await several('Channels, such as #advent')),
      owner: flags.owner ?? (await several('Your services account, to be its owner')),
      account: flags.account ?? (await one("The bot's own account, if it has one")),
    };
  } catch {
    throw new UserError('\nNothing was written.');
  } finally {
    terminal.close();
  }
}

function configFrom(answers: Answers): Config {
  const { nick = 'eggnog', owner = [], account } = answers;
  const networks = networksFrom(answers);
  if (account)
    for (const network of Object.values(networks)) network.sasl = { account, password: '${EGGNOG_PASSWORD}' };
  const owners = owner.map((one) =>
    /^(account|mask):/.test(one) ? one : `${one.includes('@') ? 'mask' : 'account'}:${one}`,
  );
  return { nick, prefix: '!', owners, stateDir: 'data/state', networks };
}

async function render(config: Config, ending: string): Promise<string> {
  const json = JSON.stringify({ ...config, plugins: {} }, undefined, 2);
  if (ending === '.json') return `${json}\n`;
  if (ending === '.cjs') return `module.exports = ${json};\n`;
  if (['.js', '.mjs', '.ts'].includes(ending)) return `export default ${json};\n`;
  const { dump } = await import('js-yaml');
  return `# "eggnog check" validates this file. In YAML, text that starts with # or ! needs quotes.
${dump(config, { quotingType: '"' })}plugins:
  # points: { confirm: true }
  # maze: false
  # ./plugins/dice.ts: {}
`;
}
