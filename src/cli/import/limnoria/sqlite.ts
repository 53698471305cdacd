import { existsSync } from 'node:fs';
import { chmod, copyFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decodeLegacy } from '../../../base/encoding.js';
import { UserError } from '../../../base/user-error.js';
import { messageOf } from '../../../observe/logger.js';

/**
 * The rows that `SELECT columns rest` gives, as text. It reads a copy, since SQLite puts a lock beside a file,
 * and writes to it if a crash left a journal.
 */
export async function select(path: string, columns: readonly string[], rest: string): Promise<string[][]> {
  const { default: sqlite } = await import('node-sqlite3-wasm');
  const dir = await mkdtemp(join(tmpdir(), 'eggnog-import-'));
  const copy = join(dir, 'copy.db');
  try {
    for (const ending of ['', '-wal', '-journal'].filter((one) => existsSync(path + one))) {
      await copyFile(path + ending, copy + ending);
      await chmod(copy + ending, 0o600);
    }
    const database = new sqlite.Database(copy);
    try {
      // Without shared memory, only this lets it read a write-ahead log.
      database.exec('PRAGMA locking_mode = EXCLUSIVE');
      const bytes = database.get(asOneBlob(columns, rest))?.json;
      return bytes instanceof Uint8Array ? (JSON.parse(`[${decodeLegacy(Buffer.from(bytes))}]`) as string[][]) : [];
    } finally {
      database.close();
    }
  } catch (error) {
    throw new UserError(`${path} cannot be read: ${messageOf(error)}. To import the rest, move it away.`);
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}

/**
 * All the rows as JSON, which is many times faster than fetching each value. It comes as bytes, with a line for each
 * value, since an old bot stored them as they came, in whatever encoding.
 */
function asOneBlob(columns: readonly string[], rest: string): string {
  const values = columns.map((column) => `json_quote(coalesce(CAST(${column} AS TEXT), ''))`);
  const row = `'[' || ${values.join(` || ',\n' || `)} || ']'`;
  return `SELECT CAST(group_concat(line, ',\n') AS BLOB) AS json FROM (SELECT ${row} AS line ${rest})`;
}
