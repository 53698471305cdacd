import { basename } from 'node:path';
import { streamLines } from '../../base/text-file.js';
import type { TraceRecord } from '../../observe/trace.js';
import { clip } from '../../base/phrases.js';
import { UserError } from '../../base/user-error.js';
import { parseLine, TRACE_HEADER } from './format.js';

const MAX_RECORDS = 500_000;

interface Trace {
  records: TraceRecord[];
  /** Lines that could not be read. */
  damaged: number;
  /** Records past the limit. The latest are kept. */
  dropped: number;
}

export async function readTrace(file: string): Promise<Trace> {
  const records: TraceRecord[] = [];
  let [count, damaged, runs] = [0, 0, 0];
  // Each run of the bot counts its ids from 1, so they are moved past those of the runs before.
  let [offset, highestId] = [0, 0];
  for await (const lines of streamLines(file)) {
    for (const line of lines.filter((one) => one.trim() !== '')) {
      const read = parseLine(line);
      if (!read) damaged++;
      else if ('id' in read) {
        const id = read.id + offset;
        const parent = read.parent && read.parent + offset;
        highestId = Math.max(highestId, id);
        records[count++ % MAX_RECORDS] = { ...read, id, parent };
      } else {
        checkVersion(read.version, file);
        [offset, runs] = [highestId, runs + 1];
      }
    }
  }
  if (count + runs === 0) throw new UserError(`${basename(file)} is not a trace. Record one with eggnog --trace FILE.`);
  return { records, damaged, dropped: count - records.length };
}

function checkVersion(version: unknown, file: string): void {
  if (version === TRACE_HEADER.version) return;
  const found = `${basename(file)} is a trace of version ${clip(JSON.stringify(version) ?? 'unknown')}`;
  throw new UserError(`${found}, and this Eggnog reads version ${TRACE_HEADER.version}. Use the one that wrote it.`);
}
