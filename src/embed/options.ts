import type { Plugin } from '../contract/contract.js';
import type { LogEntry } from '../observe/logger.js';

export interface BotOptions {
  /** Plugins as objects. One with isolated commands or jobs must be named by its path instead, for workers to load. */
  plugins?: readonly Plugin[];
  /** The folder that paths are relative to. By default the working directory. */
  dir?: string;
  /** Takes the log, which otherwise goes to stderr. */
  log?: (entry: LogEntry) => void;
  /** Logs the raw IRC traffic too. */
  debug?: boolean;
}
