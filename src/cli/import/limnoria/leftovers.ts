// What Eggnog has no place for. It is named, so that nothing stays behind unnoticed.
import { readdir } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { readLines } from '../../../base/text-file.js';
import type { Reason, Report } from '../report.js';
import { CHANNEL_FILES, hasContent } from './channels.js';
import { PEOPLE_FILES } from './people.js';
import type { Registry } from './registry.js';
import { select } from './sqlite.js';

const MAX_FILE_LENGTH = 50_000_000;
const REASONS = {
  alias: { noun: 'alias', nouns: 'aliases', why: "written in Limnoria's own commands. Make each anew with alias." },
  account: { noun: 'user account', why: 'Eggnog has none of its own. Name your owners in the configuration.' },
  ignore: { noun: 'ignored mask', why: 'as an owner, give each to ignore.' },
  channel: { noun: 'channel', why: "Limnoria's own bans and capabilities there have no counterpart." },
  comings: { noun: 'file', why: 'seen keeps what people said, and not their joins and parts.' },
  file: { noun: 'file', why: 'Eggnog has no place for what is in it.' },
} satisfies Record<string, Reason>;

/** What is in the .conf, and in the files of the `conf` folder. */
export async function reportUnusedSettings(conf: Registry, confDir: string | undefined, report: Report): Promise<void> {
  for (const group of ['aliases', 'escapedaliases']) {
    for (const name of conf.namesUnder('plugins', 'Alias', group)) report.left(REASONS.alias, name);
  }
  const lists: [database: string, file: string, entry: RegExp, reason: Reason][] = [
    ['users', 'users.conf', /^\s+name (.+)/, REASONS.account],
    ['ignores', 'ignores.conf', /^([^\s#]\S*)/, REASONS.ignore],
  ];
  for (const [database, file, entry, reason] of lists) {
    for (const line of await linesOf(confDir, conf.text('databases', database, 'filename').trim() || file)) {
      const name = entry.exec(line)?.[1];
      if (name) report.left(reason, name);
    }
  }
  let channel = '';
  for (const line of await linesOf(confDir, conf.text('databases', 'channels', 'filename').trim() || 'channels.conf')) {
    channel = /^channel (\S+)/.exec(line)?.[1] ?? channel;
    // Every channel starts with some capabilities taken away.
    if (/^\s+(ban|ignore|capability(?! -(op|halfop|voice|protected)$)) /.test(line))
      report.left(REASONS.channel, channel);
  }
}

export async function reportUnusedData(dataDir: string, report: Report): Promise<void> {
  const read: string[] = [...Object.values(CHANNEL_FILES), ...Object.values(PEOPLE_FILES)];
  const entries = await readdir(dataDir, { withFileTypes: true });
  // These hold Limnoria's scratch files and page templates, and Eggnog's state if it runs in the same folder.
  const folders = entries.filter((entry) => entry.isDirectory() && !['tmp', 'web', 'state'].includes(entry.name));
  for (const dir of [dataDir, ...folders.map(({ name }) => join(dataDir, name))]) {
    for (const name of await readdir(dir)) {
      const path = join(dir, name);
      if (!hasContent(path)) continue;
      if (name === CHANNEL_FILES.aliases) {
        for (const [alias = ''] of await select(path, ['name'], 'FROM aliases')) report.left(REASONS.alias, alias);
      } else if (name === 'Seen.any.db') report.left(REASONS.comings, name);
      else if (!read.includes(name.replace(/-(wal|shm|journal)$/, '')))
        report.left(REASONS.file, relative(dataDir, path));
    }
  }
}

async function linesOf(dir: string | undefined, file: string): Promise<string[]> {
  return dir && hasContent(join(dir, file)) ? readLines(join(dir, file), { maxLength: MAX_FILE_LENGTH }) : [];
}
