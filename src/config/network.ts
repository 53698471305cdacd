import { option } from '../contract/options.js';
import { channel } from './channel.js';
import { identities, isOneLine, nick, secret, word, type ValueOf } from './values.js';

const mechanism = option.custom((value, at) =>
  option.choice(['PLAIN', 'EXTERNAL']).default('PLAIN').read(typeof value === 'string' ? value.toUpperCase() : value, at),
);

export const network = option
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


export type NetworkSettings = ValueOf<typeof network> & { nick: string; port: number };

/** Fills in the defaults that depend on other keys. */
export function withDefaults(read: ValueOf<typeof network>, botsNick: string): NetworkSettings {
  return { ...read, nick: read.nick ?? botsNick, port: read.port ?? (read.tls ? 6697 : 6667) };
}

/** What no log may show. */
export function secretsOf({ password, sasl, nickserv, channels }: NetworkSettings): (string | undefined)[] {
  return [password, sasl?.password, nickserv?.password, ...channels.map(({ key }) => key)];
}
