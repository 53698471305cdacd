import type { Storage } from '../contract/table.js';
import { Interruption } from '../observe/stats.js';

/**
 * Resolves once the writes so far are on disk, and rejects if any was undone since the storage had `failures`.
 * `wait` is for a caller that traces the time it takes.
 */
export async function untilSaved(
  storage: Storage,
  failures: number,
  wait = (pending: Promise<void>): Promise<void> => pending,
): Promise<void> {
  const { pending } = storage;
  if (pending) await wait(pending);
  if (storage.failures === failures) return;
  throw new Interruption('failed', 'I could not save that: writing to my disk failed.');
}
