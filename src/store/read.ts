import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isRecord } from '../contract/options.js';
import { UserError } from '../base/user-error.js';
import { applyChange, FORMAT, journalNumbers, journalPath, SNAPSHOT, type Tables } from './format.js';

/** What a state folder holds. */
interface Reading {
  tables: Tables;
  /** 0 where there is no snapshot yet. */
  snapshotBytes: number;
  /** The newest journal. `bytes` leaves out a torn tail, and is 0 where there is no file yet. */
  journal: { number: number; bytes: number; tornBytes: number };
}

export const ADVICE =
  'It was left as it is. Repair it, restore a backup with "eggnog restore", or move the folder away to start afresh.';

/** Reads the snapshot and replays its journals. It changes nothing, and is consistent beside a running bot. */
export async function readState(dir: string): Promise<Reading> {
  const identity = async (): Promise<string> => {
    const found = await stat(join(dir, SNAPSHOT)).catch(() => undefined);
    return `${found?.ino} ${found?.mtimeMs}`;
  };
  for (;;) {
    const before = await identity();
    const reading = readOnce(dir);
    await reading.catch(() => {});
    // A compaction in between may have taken a journal away.
    if ((await identity()) === before) return reading;
  }
}

async function readOnce(dir: string): Promise<Reading> {
  const path = join(dir, SNAPSHOT);
  const tables: Tables = new Map();
  const snapshot = await readFile(path).catch(unlessMissing);
  const first = snapshot ? loadSnapshot(path, snapshot.toString(), tables) : 1;
  const numbers = journalNumbers((await readdir(dir).catch(unlessMissing)) ?? []).filter((number) => number >= first);
  if (!snapshot && numbers.length > 0)
    throw new UserError(`${path} is missing, though its journal is there. ${ADVICE}`);

  let journal = { number: first, bytes: 0, tornBytes: 0 };
  for (const [at, number] of numbers.entries()) {
    const file = journalPath(dir, first + at);
    if (number !== first + at) throw new UserError(`${file} is missing, though a later journal is there. ${ADVICE}`);
    const content = await readFile(file);
    const bytes = replay(file, content, tables);
    journal = { number, bytes, tornBytes: content.length - bytes };
  }
  return { tables, snapshotBytes: snapshot?.length ?? 0, journal };
}

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw new UserError(`The state cannot be read: ${error.message}`);
  return undefined;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''));
  } catch {
    return undefined;
  }
}

/** Whether this is one of our files. One from a newer version is refused. */
function hasOurFormat(path: string, header: unknown): header is Record<string, unknown> {
  const format = isRecord(header) ? header.format : undefined;
  if (typeof format === 'number' && format > FORMAT) {
    throw new UserError(
      `${path} has format ${format}, from a newer Eggnog; this one reads format ${FORMAT}. ` +
        'It was left as it is. Upgrade Eggnog, or restore an older backup.',
    );
  }
  return format === FORMAT;
}

const isList = (value: unknown): value is unknown[] => Array.isArray(value);
const isPath = (value: unknown): boolean => isList(value) && value.every((part) => typeof part === 'string');

function loadSnapshot(path: string, text: string, tables: Tables): number {
  const damaged = new UserError(`${path} is damaged. ${ADVICE}`);
  const snapshot = parse(text);
  if (!hasOurFormat(path, snapshot) || !Number.isInteger(snapshot.journal) || !isList(snapshot.tables)) throw damaged;
  for (const table of snapshot.tables) {
    if (!isRecord(table) || !isPath(table.path) || !isList(table.rows)) throw damaged;
    const id = JSON.stringify(table.path);
    for (const row of table.rows) {
      if (!isList(row) || row.length !== 2 || typeof row[0] !== 'string') throw damaged;
      applyChange(tables, id, row[0], JSON.stringify(row[1]));
    }
  }
  return snapshot.journal as number;
}

function isGroup(value: unknown): value is [path: string[], key: string, value?: unknown][] {
  return isList(value) && value.every((change) => isList(change) && isPath(change[0]) && typeof change[1] === 'string');
}

/** Returns how many bytes are sound. Only the last line may be bad, since only one is ever on its way to the disk. */
function replay(path: string, content: Buffer, tables: Tables): number {
  let start = 0;
  for (let line = 1, end; (end = content.indexOf(0x0a, start)) >= 0; start = end + 1, line++) {
    const entry = parse(content.toString('utf8', start, end));
    if (line === 1 && hasOurFormat(path, entry)) continue;
    if (line > 1 && isGroup(entry)) {
      for (const [table, key, value] of entry) applyChange(tables, JSON.stringify(table), key, JSON.stringify(value));
    } else if (line > 1 && !content.includes(0x0a, end + 1)) break;
    else throw new UserError(`${path} is damaged at line ${line}. ${ADVICE}`);
  }
  return start;
}
