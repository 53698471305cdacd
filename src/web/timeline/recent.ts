import type { Services } from '../../host/services.js';
import type { TraceRecord } from '../../observe/trace.js';
import { withSafeName } from './format.js';

// Kept apart, so that a flood of requests for pages cannot push out what happened on IRC.
const KEPT = { chat: 5000, web: 60 };

export interface Recent {
  /** With the tasks that are still running. */
  records(): TraceRecord[];
  stop(): void;
}

/** Keeps the latest records in memory. */
export function recordRecent({ tracer, logs }: Services): Recent {
  const [chat, web] = [ring(KEPT.chat), ring(KEPT.web)];
  return {
    stop: tracer.listen((record) => (record.web ? web : chat).add(withSafeName(record, logs))),
    records: () => [...chat.kept, ...web.kept, ...tracer.unfinished().map((record) => withSafeName(record, logs))],
  };
}

function ring(size: number): { kept: TraceRecord[]; add(record: TraceRecord): void } {
  const kept: TraceRecord[] = [];
  let count = 0;
  return { kept, add: (record) => void (kept[count++ % size] = record) };
}
