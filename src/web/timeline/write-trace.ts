import { appendFileSync, closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { messageOf } from '../../observe/logger.js';
import type { Services } from '../../host/services.js';
import type { TraceRecord } from '../../observe/trace.js';
import { UserError } from '../../base/user-error.js';
import { parseLine, TRACE_HEADER, withSafeName } from './format.js';

const BATCH = { milliseconds: 100, characters: 65_536 };

/**
 * Appends every record to a file, so that a restart keeps the trace of what led to it. Returns the function that
 * finishes the file. Writes are small and synchronous, which lets that function run while the process exits.
 */
export function writeTrace(file: string, { tracer, logs }: Services): () => void {
  const descriptor = openTrace(file);
  let batch = '';
  let timer: NodeJS.Timeout | undefined;
  let isBroken = false;

  function flush(): void {
    clearTimeout(timer);
    try {
      if (!isBroken) appendFileSync(descriptor, batch);
    } catch (error) {
      isBroken = true;
      stopListening();
      logs.for('trace').error(`${file} cannot be written, so tracing stops: ${messageOf(error)}`);
    }
    [batch, timer] = ['', undefined];
  }

  function add(record: TraceRecord): void {
    batch += `${JSON.stringify(withSafeName(record, logs))}\n`;
    if (batch.length >= BATCH.characters) flush();
    else timer ??= setTimeout(flush, BATCH.milliseconds).unref();
  }

  const stopListening = tracer.listen(add);
  return () => {
    stopListening();
    tracer.unfinished().forEach(add);
    flush();
    closeSync(descriptor);
  };
}

function openTrace(file: string): number {
  try {
    const descriptor = openSync(file, 'a+');
    const { size } = fstatSync(descriptor);
    const textAt = (position: number, length: number): string => {
      const bytes = Buffer.alloc(length);
      return bytes.toString('utf8', 0, size > 0 ? readSync(descriptor, bytes, 0, length, position) : 0);
    };
    const [firstLine = ''] = textAt(0, 2000).split('\n');
    if (size > 0 && !parseLine(firstLine)) throw new Error('it holds something other than a trace');
    // A killed bot may have left half a line.
    const lead = size > 0 && textAt(size - 1, 1) !== '\n' ? '\n' : '';
    appendFileSync(descriptor, `${lead}${JSON.stringify(TRACE_HEADER)}\n`);
    return descriptor;
  } catch (error) {
    throw new UserError(`The trace cannot be written to ${file}: ${messageOf(error)}. Give --trace another file.`);
  }
}
