import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { plural } from '../../../base/phrases.js';
import { serverFold } from '../../../grammar/casemap.js';
import { adoptUnnamedDump, importKarma } from '../../../plugins/points/limnoria.js';
import { builtInCommands, writeFacts } from '../facts.js';
import { scopeOfPoints, scoresIn } from '../karma.js';
import { describeCounts, showProgress, type Reason, type Report } from '../report.js';
import { changeState, type State, type Wishes } from '../state.js';
import { readChannels, type ChannelData } from './channels.js';
import { planConfiguration, type Configuration } from './configuration.js';
import { reportUnusedData, reportUnusedSettings } from './leftovers.js';
import { readPeople, writePeople } from './people.js';
import { Registry } from './registry.js';

/** The folder of all channels, where Limnoria was told not to keep them apart. */
const SHARED = '#';
const fold = serverFold('rfc1459');
const REASONS = {
  noFolder: { noun: 'folder', why: 'not found. Put it beside the .conf, and import again.' },
  noNetwork: { noun: 'channel', why: 'no network lists it, so its data has no home. Add it to one in the .conf.' },
  sharedPoints: { noun: 'channel', why: 'points add up over a network, unless the points option scope is channel.' },
} satisfies Record<string, Reason>;

/** Imports a stopped Limnoria, from its .conf and the folders that it names. */
export async function importLimnoria(lines: string[], file: string, wishes: Wishes, report: Report): Promise<void> {
  const [conf, dir] = [new Registry(lines, basename(file)), dirname(resolve(file))];
  const configuration = await planConfiguration(conf, dir, wishes, report);
  const [dataDir, confDir] = ['data', 'conf'].map((name) => findFolder(conf, name, dir, report));
  const channels = dataDir ? await readChannels(dataDir, report) : [];
  const people = dataDir ? await readPeople(dataDir, report) : undefined;
  await reportUnusedSettings(conf, confDir, report);
  if (dataDir) await reportUnusedData(dataDir, report);

  const rows = channels.reduce((sum, { karma, facts }) => sum + karma.length + facts.length, 0);
  showProgress(`Importing ${plural(rows + (people ? people.sightings.length + people.notes.length : 0), 'row')}`);
  const networksOf = (channel: string): string[] => homesOf(channel, configuration);
  const commands = await builtInCommands(configuration.settings);
  const write = (state: State): void => {
    for (const data of channels) writeChannel(data, channels, { ...configuration, commands }, state, report);
    if (people) writePeople(people, { ...configuration, networksOf }, state, report);
  };
  const newFile = wishes.isDryRun ? undefined : configuration.file;
  if (newFile) {
    await mkdir(dirname(newFile.path), { recursive: true });
    await writeFile(newFile.path, newFile.text, { mode: 0o600, flag: 'wx' });
  }
  try {
    await changeState(configuration.settings, wishes.isDryRun, write);
  } catch (error) {
    if (newFile) await rm(newFile.path);
    throw error;
  }
}

/** A bot that was copied from another machine still names its folders as they were there. */
function findFolder(conf: Registry, name: string, dir: string, report: Report): string | undefined {
  const named = resolve(dir, conf.text('directories', name).trim() || name);
  const beside = resolve(dir, named.split(/[\\/]/).at(-1) ?? name);
  const found = [named, beside].find((path) => existsSync(path));
  if (!found) report.left(REASONS.noFolder, named);
  return found;
}

/** Limnoria files data by a channel's name alone, so each network with such a channel had it. */
function homesOf(channel: string, { networks }: Configuration): string[] {
  const folderOf = (name: string): string => fold(name).replaceAll('/', '');
  const listing = networks.filter(({ channels }) => channels.some((one) => folderOf(one) === folderOf(channel)));
  return (channel === SHARED || networks.length === 1 ? networks : listing).map(({ name }) => name);
}

function writeChannel(
  data: ChannelData,
  all: ChannelData[],
  to: Configuration & { commands: Set<string> },
  state: State,
  report: Report,
): void {
  const { channel, karma, facts } = data;
  const [homes, scope] = [homesOf(channel, to), scopeOfPoints(to.settings)];
  if (homes.length === 0) report.left(REASONS.noNetwork, channel);
  for (const { name: network, channels } of to.networks.filter(({ name }) => homes.includes(name))) {
    if (facts.length > 0) writeFacts(facts, { network, label: channel, channel, commands: to.commands }, state, report);
    if (karma.length === 0) continue;
    for (const place of channel === SHARED && scope === 'channel' ? channels : [channel]) {
      const scores = scoresIn(state, { network, channel: place, scope });
      adoptUnnamedDump(karma, scores);
      const counts = importKarma(karma, scores, true);
      const total = plural(counts.fresh + counts.updated + counts.unchanged, 'name');
      report.came(`The points of ${total} from ${place} into ${network}: ${describeCounts(counts)}.`);
    }
    const isShared = all.some(
      (other) => other !== data && other.karma.length > 0 && homesOf(other.channel, to).includes(network),
    );
    if (isShared && scope === 'network') report.changed(REASONS.sharedPoints, channel);
  }
}
