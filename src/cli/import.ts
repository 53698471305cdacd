import { basename } from 'node:path';
import { loadSettings } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import { createLogs, messageOf } from '../observe/logger.js';
import { Overrides } from '../core/overrides.js';
import { readLines } from '../base/text-file.js';
import { nameFold } from '../grammar/casemap.js';
import { isChannelName } from '../grammar/identity.js';
import { parseKarmaDump, type KarmaDump } from '../grammar/karma-dump.js';
import { clip, plural, quote, withCommas } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { importKarma, type Counts, type Destination, type Imported } from '../plugins/points/limnoria.js';
import type { Score } from '../plugins/points/scores.js';
import { options } from '../plugins/points/voting.js';
import { openStore } from '../store/open.js';
import type { Store } from '../store/store.js';
import { terminalNetwork } from './lifetime.js';
import { pluginOptions } from './plugin-options.js';
import { subcommand } from './subcommand.js';

const MAX_DUMP_LENGTH = 20_000_000;

interface Target {
  network: string;
  /** Empty if it was not named. */
  channel: string;
  scope: 'network' | 'channel';
}

export default subcommand({
  usage: "import limnoria FILE --network NAME [--channel '#c'] [--force]",
  flags: {
    network: { value: 'NAME', help: 'The network that gets the scores; needless if only one is configured' },
    channel: { value: "'#c'", help: "The channel that was dumped. Different channels' dumps add up" },
    force: { help: 'Import a dump even if it looks older than the last one, or like a repeat' },
  },
  words: [2, 2],
  async run(flags, [format = '', file = '']) {
    if (format.toLowerCase() !== 'limnoria') throw new UserError(`I can import from limnoria, not ${quote(format)}.`);
    const settings = await loadSettings(flags.config);
    const target = targetOf(settings, flags.network, flags.channel);
    const dump = await readDump(file);
    const store = await openStore(settings.stateDir, createLogs('warn').for('store'));
    let imported: Imported;
    try {
      imported = importKarma(dump.rows, destinationIn(store, target), flags.force ?? false);
    } finally {
      await store.close();
    }
    if (store.storageFor('points').failures > 0) throw new UserError('Nothing was imported.');
    const lines = report(imported, dump, target);
    if (!Object.hasOwn(settings.networks, target.network)) {
      lines.push(
        `No network ${target.network} is configured yet. To look: eggnog eval --network ${target.network} top`,
      );
    }
    process.stdout.write(`${lines.join('\n')}\n`);
  },
});

function targetOf(settings: Settings, named: string | undefined, channel = ''): Target {
  const { scope } = pluginOptions('points', options, settings);
  if (!named && Object.keys(settings.networks).length !== 1)
    throw new UserError('Say which network with --network NAME.');
  if (channel && !isChannelName(channel))
    throw new UserError(`--channel takes a name like '#advent', not ${quote(channel)}.`);
  if (!channel && scope === 'channel') throw new UserError("Each channel has its own scores, so add --channel '#c'.");
  return { network: terminalNetwork(settings, named), channel, scope };
}

async function readDump(file: string): Promise<KarmaDump> {
  try {
    if (/\.(db|sqlite3?)$/i.test(file)) {
      throw new UserError('That is the database. Tell Limnoria "karma dump #channel karma.csv", and import that file.');
    }
    return await parseKarmaDump(await readLines(file, { maxLength: MAX_DUMP_LENGTH }), basename(file));
  } catch (error) {
    throw new UserError(`${messageOf(error)}\nNothing was imported.`);
  }
}

function destinationIn(store: Store, { network, channel, scope }: Target): Destination {
  const fold = nameFold(new Overrides(store).casemapping(network));
  const storage = store.storageFor('points');
  const scores = storage.table<Score>('scores').within(network);
  const source = nameFold('ascii')(channel);
  const isShared = scope === 'network';
  const ledgers = storage
    .table<Counts>('imported')
    .within(network)
    .within(isShared ? '' : source);
  return { scores: isShared ? scores : scores.within(fold(channel)), ledgers, source, fold };
}

function report({ fresh, updated, unchanged, absent }: Imported, { nameless }: KarmaDump, target: Target): string[] {
  const where = target.scope === 'channel' ? `${target.channel} on ${target.network}` : target.network;
  const counts = `${withCommas(fresh)} new, ${withCommas(updated)} updated, ${withCommas(unchanged)} imported before`;
  const lines = [`Imported ${plural(fresh + updated + unchanged, 'name')} into ${where}: ${counts}.`];
  if (absent > 0) lines.push(`Left as they were: ${plural(absent, 'name')} that only an earlier dump had.`);
  if (nameless.length > 0) {
    lines.push(`Skipped ${plural(nameless.length, 'row')} with no name, at line ${clip(nameless.join(', '))}.`);
  }
  return lines;
}
