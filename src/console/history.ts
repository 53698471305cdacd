import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRecord } from '../contract/options.js';

export const HISTORY_SIZE = 1000;
const FORMAT = 1;

const pathIn = (stateDir: string): string => join(stateDir, 'console-history.json');

/** The lines of earlier runs, newest first. History is a comfort, so a file that cannot be read counts as none. */
export function loadHistory(stateDir: string): string[] {
  try {
    const stored: unknown = JSON.parse(readFileSync(pathIn(stateDir), 'utf8'));
    const lines: unknown[] = isRecord(stored) && Array.isArray(stored.lines) ? stored.lines : [];
    return lines.filter((line) => typeof line === 'string');
  } catch {
    return [];
  }
}

export function saveHistory(stateDir: string, lines: readonly string[]): void {
  const draft = `${pathIn(stateDir)}.${process.pid}`;
  try {
    writeFileSync(draft, JSON.stringify({ format: FORMAT, lines }), { mode: 0o600 });
    renameSync(draft, pathIn(stateDir));
  } catch {
    // A folder that cannot be written to has been reported by the store.
  }
}
