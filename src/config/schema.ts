import { resolve } from 'node:path';
import { isRecord, option, type Option } from '../contract/options.js';
import { packageFile } from '../base/package-file.js';
import { isChannelName, isIdentityPattern, isNick } from '../grammar/identity.js';
import { UserError } from '../base/user-error.js';

type ValueOf<O> = O extends Option<infer T> ? T : never;

const isOneLine = (text: string): boolean => /^\P{Cc}+$/u.test(text);
const isOneWord = (text: string): boolean => /^[^\s\p{Cc}]+$/u.test(text);

const word = option.string().check(isOneWord, 'must be one word');
const secret = option.secret().check(isOneLine, 'must not be empty, or hold a line break');
const nick = option.string().check(isNick, 'must be a nick: letters, digits and -_[]\\^{}|`, with no digit or - first');
const identities = option
  .list(option.string().check(isIdentityPattern, 'must be "account:NAME" or "mask:NICK!USER@HOST", never a bare nick'))
  .default([]);

const channelWithKey = option.object({
  name: option.string().check(isChannelName, 'must be a channel, such as "#advent"'),
  key: secret.check((key) => !/[\s,]/.test(key), 'must hold no space or comma').optional(),
});
const channel = option.custom((value, at) => {
  if (isRecord(value)) return channelWithKey.read(value, at);
  const [, name = '', key] = /^(\S*)(?:\s+(.+))?$/s.exec(option.string().read(value, at).trim()) ?? [];
  if (!isChannelName(name)) throw new UserError(`${at.key} must be a channel, such as "#advent" or "#advent key".`);
  return channelWithKey.read({ name, key }, at);
});

const mechanism = option.custom((value, at) =>
  option.choice(['PLAIN', 'EXTERNAL']).default('PLAIN').read(typeof value === 'string' ? value.toUpperCase() : value, at),
);

const network = option
  .object({
    host: word.check((host) => !/^[^:]*:[^:]*$/.test(host), 'must be a host name alone. The port has a key of its own'),
    port: option.integer({ min: 1, max: 65_535 }).optional(),
    tls: option.boolean().default(true),
    ca: option.path().optional(),
    cert: option.path().optional(),
    key: option.path().optional(),
    nick: nick.optional(),
    username: word.default('eggnog'),
    realname: option.string().check(isOneLine, 'must be one line').default('Eggnog IRC bot'),
    password: secret.optional(),
    sasl: option
      .object({ mechanism, account: word.optional(), password: secret.optional() })
      .check((sasl) => sasl.mechanism === 'EXTERNAL' || !!sasl.password, 'needs a password, or mechanism: EXTERNAL')
      .optional(),
    nickserv: option.object({ account: word.optional(), password: secret }).optional(),
    channels: option.list(channel).default([]),
    owners: identities,
    relays: identities,
    flood: option
      .object({
        burst: option.integer({ min: 1, max: 1000 }).default(4),
        intervalMs: option.integer({ min: 1, max: 60_000 }).default(1000),
      })
      .orFalse(),
    timeoutSeconds: option.number({ min: 1, max: 3600 }).default(60),
  })
  .check(({ sasl, cert, tls }) => sasl?.mechanism !== 'EXTERNAL' || (tls && !!cert), 'needs tls and a cert for EXTERNAL');

const schema = option.object({
  nick: nick.default('eggnog'),
  prefix: word.default('!'),
  owners: identities,
  stateDir: option.path().optional(),
  libraryDir: option.path().optional(),
  rateLimit: option
    .object({
      commands: option.integer({ min: 1 }).default(12),
      seconds: option.number({ min: 0.1, max: 86_400 }).default(60),
    })
    .orFalse(),
  networks: option.record(network).check((all) => Object.keys(all).every(isOneWord), 'must be named with one word each'),
  web: option
    .object({
      port: option.integer({ min: 0, max: 65_535 }).default(8080),
      host: word.default('127.0.0.1'),
      publicUrl: word
        .check((url) => /^https?:\/\//.test(url) && URL.canParse(url), 'must be an address that starts with https://')
        .check((url) => Buffer.byteLength(url) <= 100, 'must be at most 100 bytes long, to fit in a chat line')
        .optional(),
      token: secret.optional(),
    })
    .orFalse()
    .default(false),
  plugins: option.record(option.custom((value) => value)),
});

export type NetworkSettings = ValueOf<typeof network> & { nick: string; port: number };

/** The configuration once it is checked, with its defaults and with absolute paths. */
export interface Settings extends Omit<ValueOf<typeof schema>, 'networks'> {
  stateDir: string;
  libraryDir: string;
  networks: Record<string, NetworkSettings>;
  /** The folder that paths are relative to. */
  dir: string;
  /** The file that it came from, then the files that that one imports. */
  files: readonly string[];
  /** What no log may show. */
  secrets: readonly string[];
}

/** Checks a configuration, and fills in `${VARIABLES}` and defaults. */
export function toSettings(config: unknown, dir: string, files: readonly string[] = []): Settings {
  const secrets: (string | undefined)[] = [];
  const read = schema.read(withVariables(config, '', secrets), { key: '', dir });
  const networks = Object.entries(read.networks).map(([name, one]): [string, NetworkSettings] => {
    secrets.push(one.password, one.sasl?.password, one.nickserv?.password, ...one.channels.map(({ key }) => key));
    return [name, { ...one, nick: one.nick ?? read.nick, port: one.port ?? (one.tls ? 6697 : 6667) }];
  });
  if (read.web) secrets.push(read.web.token);
  return {
    ...read,
    stateDir: read.stateDir ?? resolve(dir, 'data/state'),
    libraryDir: read.libraryDir ?? packageFile('data/library'),
    networks: Object.fromEntries(networks),
    dir,
    files,
    secrets: secrets.filter((one) => one !== undefined),
  };
}

function withVariables(value: unknown, key: string, secrets: (string | undefined)[]): unknown {
  if (Array.isArray(value)) return value.map((item, at) => withVariables(item, `${key}[${at}]`, secrets));
  if (isRecord(value) && Object.getPrototypeOf(value) === Object.prototype) {
    const inner = (name: string): string => (key ? `${key}.${name}` : name);
    return Object.fromEntries(Object.entries(value).map(([name, one]) => [name, withVariables(one, inner(name), secrets)]));
  }
  if (typeof value !== 'string') return value;
  return value.replace(/\$(\$?)\{([A-Za-z_]\w*)\}/g, (whole, isEscaped: string, name: string) => {
    if (isEscaped) return whole.slice(1);
    const found = process.env[name];
    if (found === undefined) {
      throw new UserError(`${key} uses \${${name}}, which is not set. Set that environment variable before starting.`);
    }
    if (/pass|secret|token|key/i.test(name)) secrets.push(found);
    return found;
  });
}
