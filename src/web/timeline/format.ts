import type { Logs } from '../../observe/logger.js';
import { isRecord } from '../../contract/options.js';
import type { TraceRecord } from '../../observe/trace.js';
import { clip } from '../../base/phrases.js';

const MAX_NAME_LENGTH = 80;
const LATEST_DATE = 8.64e15;

/** The line with which each run of the bot opens its part of a trace file. */
export const TRACE_HEADER = { format: 'eggnog-trace', version: 1 } as const;

/** A plugin names its own tasks, and might put a secret or a whole text in a name. */
export function withSafeName(record: TraceRecord, logs: Logs): TraceRecord {
  return { ...record, name: clip(logs.mask(String(record.name)), MAX_NAME_LENGTH) };
}

/** What a line of a trace file holds, or nothing if it is damaged. */
export function parseLine(line: string): TraceRecord | { version: unknown } | undefined {
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch {
    return undefined;
  }
  if (!isRecord(value)) return undefined;
  if (value.format === TRACE_HEADER.format) return { version: value.version };
  const { id, parent = 0, name, plugin = '', start, end = start, data = {} } = value;
  const isSound =
    [id, parent].every(Number.isSafeInteger) &&
    [name, plugin].every((text) => typeof text === 'string') &&
    [start, end].every((time) => typeof time === 'number' && time >= 0 && time <= LATEST_DATE) &&
    isRecord(data) &&
    Object.values(data).every((one) => typeof one !== 'object');
  return isSound ? (value as unknown as TraceRecord) : undefined;
}
