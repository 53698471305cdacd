// What the .conf becomes: a new configuration, or advice on what to add to the one that is there.
import { existsSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { plural } from '../../../base/phrases.js';
import { UserError } from '../../../base/user-error.js';
import { loadSettings } from '../../../config/load.js';
import { toSettings, type Settings } from '../../../config/schema.js';
import { isRecord } from '../../../contract/options.js';
import { messageOf } from '../../../observe/logger.js';
import { jsonOf, plain, YAML_HEADING, yamlOf } from '../../config-text.js';
import { terminalNetwork } from '../../lifetime.js';
import type { Report } from '../report.js';
import type { Wishes } from '../state.js';
import { adviseOnPrivateHosts, readFeeds, type Follow } from './feeds.js';
import { literal, readNetworks, readNick, readPrefix, variableName, type Network } from './networks.js';
import type { Registry } from './registry.js';

export interface Configuration {
  settings: Settings;
  /** Limnoria's networks, each under Eggnog's name for it. */
  networks: { name: string; channels: string[] }[];
  /** To be written, if there is none yet. */
  file?: { path: string; text: string };
}

export async function planConfiguration(
  conf: Registry,
  dir: string,
  wishes: Wishes,
  report: Report,
): Promise<Configuration> {
  const networks = readNetworks(conf, dir, report);
  // An import connects nowhere, so it must not fail for want of the passwords that an earlier one asked for.
  for (const { variables } of networks) for (const name of variables.keys()) process.env[name] ??= 'unset';
  const found = wishes.config && !existsSync(wishes.config) ? undefined : await loadSettings(wishes.config);
  const existing = found && found.files.length > 0 ? found : undefined;

  const named = wishes.network && (existing ? terminalNetwork(existing, wishes.network) : wishes.network);
  if (named && networks.length > 1) {
    throw new UserError(`--network is for a bot on one network, and this one is on ${networks.length}. Leave it out.`);
  }
  if (!named && networks.length === 0) throw new UserError('It names no network with a server. Add --network NAME.');
  const nameHere = (network: Network): string => named || counterpartOf(network, networks, existing) || network.name;
  const follow = readFeeds(conf, networks, nameHere, report);
  adviseOnPrivateHosts(follow, existing?.fetch.allow ?? [], report);
  const renamed = networks.map((network) => ({ ...network, name: nameHere(network) }));
  const places = renamed.map(({ name, channels }) => ({ name, channels: channels.map((channel) => channel.name) }));
  if (named && places.length === 0) places.push({ name: named, channels: [] });

  const general = { nick: readNick(conf), prefix: readPrefix(conf, report) };
  if (existing) {
    await adviseOn(existing, general, renamed, follow, report);
    return { settings: existing, networks: places };
  }
  const path = resolve(wishes.config ?? 'eggnog.config.yaml');
  if (!/^\.(ya?ml|json)$/.test(extname(path)))
    throw new UserError('The new configuration must be a .yaml or .json file.');
  const config = { ...general, owners: [], stateDir: 'data/state', ...sectionsOf(renamed, follow) };
  const settings = checked(config, dirname(path));
  const text = extname(path) === '.json' ? `${jsonOf(config)}\n` : YAML_HEADING + (await yamlOf(config));
  const channels = places.flatMap((place) => place.channels).length;
  const held = [
    plural(renamed.length, 'network'),
    plural(channels, 'channel'),
    plural(Object.keys(follow).length, 'feed'),
  ];
  report.came(`The configuration, into ${path}: ${held.join(', ')}.`);
  askForVariables(renamed, report);
  report.toDo('Name yourself under owners in the configuration, then run: eggnog check');
  return { settings, networks: places, file: { path, text } };
}

function checked(config: object, dir: string): Settings {
  try {
    return toSettings(plain(config), dir);
  } catch (error) {
    throw new UserError(
      `Eggnog cannot use one of Limnoria's settings. Mend it in a copy of the .conf: ${messageOf(error)}`,
    );
  }
}

/** The configured network of the same name, or else on the same server, unless that is a bouncer for several. */
function counterpartOf({ name, host }: Network, all: Network[], settings: Settings | undefined): string | undefined {
  const configured = Object.entries(settings?.networks ?? {});
  const isThere = (other: { host: string }): boolean => other.host.toLowerCase() === host.toLowerCase();
  const there = configured.filter(([, other]) => isThere(other));
  const isOnlyOne = there.length === 1 && all.filter(isThere).length === 1;
  const match =
    configured.find(([other]) => other.toLowerCase() === name.toLowerCase()) ?? (isOnlyOne ? there[0] : undefined);
  return match?.[0];
}

async function adviseOn(
  settings: Settings,
  general: Pick<Settings, 'nick' | 'prefix'>,
  networks: Network[],
  follow: Follow,
  report: Report,
): Promise<void> {
  const lacking = networks.filter(({ name }) => !Object.hasOwn(settings.networks, name));
  const sections = networks.flatMap((network): [string, object][] => {
    const joined = settings.networks[network.name]?.channels.map(({ name }) => name.toLowerCase()) ?? [];
    const channels = network.channels
      .filter(({ name }) => !joined.includes(name.toLowerCase()))
      // This goes to the terminal, and perhaps to a log.
      .map((channel) => ({ ...channel, key: channel.key && `\${${variableName(channel.name.slice(1), 'KEY')}}` }));
    if (lacking.includes(network)) return [[network.name, sectionOf({ ...network, channels })]];
    return channels.length > 0 ? [[network.name, { channels: channels.map(entryOf) }]] : [];
  });
  const { feeds } = settings.plugins;
  const followed = Object.values(isRecord(feeds) && isRecord(feeds.follow) ? feeds.follow : {});
  const isFollowed = ({ url }: Follow[string]): boolean =>
    followed.some((one) => isRecord(one) && typeof one.url === 'string' && literal(one.url) === url);
  const unfollowed = Object.fromEntries(Object.entries(follow).filter(([, feed]) => !isFollowed(feed)));

  const additions = plain({
    nick: general.nick === settings.nick ? undefined : general.nick,
    prefix: general.prefix === settings.prefix ? undefined : general.prefix,
    networks: sections.length > 0 ? Object.fromEntries(sections) : undefined,
    plugins: sectionsOf([], unfollowed).plugins,
  });
  if (Object.keys(additions).length === 0) return;
  const yaml = (await yamlOf(additions)).trimEnd().replace(/^/gm, '  ');
  report.toDo(`${settings.files[0]} is there already, and is not changed. To match Limnoria, add this to it:\n${yaml}`);
  askForVariables(lacking, report);
}

function sectionsOf(networks: Network[], follow: Follow): { networks: object; plugins?: object } {
  return {
    networks: Object.fromEntries(networks.map((network) => [network.name, sectionOf(network)])),
    plugins: Object.keys(follow).length > 0 ? { feeds: { follow } } : undefined,
  };
}

function sectionOf({ host, keys, channels }: Network): object {
  return { host, ...keys, channels: channels.map(entryOf) };
}

function entryOf(channel: Network['channels'][number]): object | string {
  return channel.key || channel.prefix ? channel : channel.name;
}

function askForVariables(networks: Network[], report: Report): void {
  for (const [name, key] of networks.flatMap(({ variables }) => [...variables])) {
    report.toDo(`Set the environment variable ${name} to the value of ${key}.`);
  }
}
