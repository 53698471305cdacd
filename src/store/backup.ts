import { mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { messageOf } from '../observe/logger.js';
import { UserError } from '../base/user-error.js';
import { pack, unpack, type Files } from './archive.js';
import { replaceFile, syncFolder } from './files.js';
import { isStateFile, journalNumbers, journalPath, SNAPSHOT, snapshotPieces, type Tables } from './format.js';
import { lockState } from './open.js';
import { ADVICE, readState } from './read.js';

/** Writes the state as it was at one moment, and resolves to its number of records. It needs no lock. */
export async function backUp(dir: string, archive: string): Promise<number> {
  const { tables, snapshotBytes } = await readState(dir);
  // Run from the wrong folder, it would put an empty backup in the place of a good one.
  if (snapshotBytes === 0) throw new UserError(`${dir} holds no state, so there is nothing to back up.`);
  const folder = await stat(dirname(archive)).catch(() => undefined);
  if (!folder?.isDirectory()) throw new UserError(`There is no folder ${dirname(archive)}.`);
  const snapshot = Buffer.concat(Array.from(snapshotPieces(tables, 1), (piece) => Buffer.from(piece)));
  await replaceFile(archive, [await pack(SNAPSHOT, snapshot)]);
  return recordsIn(tables);
}

/** Replaces the state with that in an archive or a folder. `keptIn` is where the old one went, if there was one. */
export async function restore(dir: string, source: string): Promise<{ records: number; keptIn?: string }> {
  const refuse = (error: unknown): never => {
    throw new UserError(`${source} cannot be restored. ${messageOf(error)} Nothing was changed.`);
  };
  const files = await readSource(source).catch(refuse);
  const unlock = await lockState(dir);
  try {
    const tables = await tablesIn(files, dir).catch(refuse);
    const old = await stateFilesIn(dir);
    const keptIn = old.size > 0 ? await keep(old, dir) : undefined;
    // The new snapshot starts after every old journal, so this one rename is the whole switch.
    const outdated = journalNumbers([...old.keys()]);
    await replaceFile(join(dir, SNAPSHOT), snapshotPieces(tables, (outdated.at(-1) ?? 0) + 1));
    for (const number of outdated) await rm(journalPath(dir, number));
    return { records: recordsIn(tables), keptIn };
  } finally {
    await unlock();
  }
}

async function readSource(source: string): Promise<Files> {
  const found = await stat(source).catch(() => undefined);
  if (!found) throw new UserError('There is no such file.');
  if (!found.isDirectory()) return unpack(source);
  const files = await stateFilesIn(source);
  if (!files.has(SNAPSHOT)) throw new UserError(`It holds no ${SNAPSHOT}.`);
  return files;
}

async function stateFilesIn(dir: string): Promise<Files> {
  const files: Files = new Map();
  for (const name of (await readdir(dir)).filter(isStateFile)) files.set(name, await readFile(join(dir, name)));
  return files;
}

/** Reads the files just as a starting bot would, in a folder of their own. */
async function tablesIn(files: Files, dir: string): Promise<Tables> {
  const trial = await mkdtemp(join(dir, 'restoring-'));
  try {
    for (const [name, content] of files) await writeFile(join(trial, name), content);
    return (await readState(trial)).tables;
  } catch (error) {
    throw new UserError(
      messageOf(error)
        .replace(trial + sep, 'Its ')
        .replace(` ${ADVICE}`, ''),
    );
  } finally {
    await rm(trial, { recursive: true });
  }
}

/** Byte for byte, since a damaged state may still be worth repairing. */
async function keep(files: Files, dir: string): Promise<string> {
  const kept = await mkdtemp(join(dir, `replaced-${new Date().toISOString().slice(0, 19).replaceAll(':', '')}Z-`));
  for (const [name, content] of files) await replaceFile(join(kept, name), [content]);
  await syncFolder(dir);
  return kept;
}

function recordsIn(tables: Tables): number {
  return [...tables.values()].reduce((sum, rows) => sum + rows.size, 0);
}
