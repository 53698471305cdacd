import { AsyncLocalStorage } from 'node:async_hooks';
import type { Logger } from '../observe/logger.js';

const blamed = new AsyncLocalStorage<Logger>();

/** Runs a plugin's code so that whatever it starts, and leaves to fail later, can be traced back to it. */
export function blaming<T>(log: Logger, run: () => T): T {
  return blamed.run(log, run);
}

const watchers: (Logger | undefined)[] = [];

/**
 * Logs a plugin's stray rejections and exceptions under its name, and keeps the process alive. The others go to
 * `fallback`, or with none do what they would have done. Returns the function that stops watching.
 */
export function watchStrays(fallback?: Logger): () => void {
  if (watchers.push(fallback) === 1) listen('on');
  return () => {
    watchers.splice(watchers.indexOf(fallback), 1);
    if (watchers.length === 0) listen('off');
  };
}

function listen(action: 'on' | 'off'): void {
  process[action]('unhandledRejection', onRejection);
  process[action]('uncaughtException', onException);
}

function logged(what: string, error: unknown): boolean {
  const log = blamed.getStore() ?? watchers.find(Boolean);
  log?.error(what, error ?? String(error));
  return log !== undefined;
}

function onRejection(error: unknown): void {
  if (!logged('A promise was rejected, and nothing caught it', error)) rethrow('unhandledRejection', error);
}

function onException(error: unknown): void {
  if (!logged('An exception was not caught', error)) rethrow('uncaughtException', error);
}

function rethrow(event: 'unhandledRejection' | 'uncaughtException', error: unknown): void {
  if (process.listenerCount(event) > 1) return;
  if (process.listenerCount('uncaughtException') === 1) listen('off');
  setImmediate(() => {
    throw error;
  });
}
