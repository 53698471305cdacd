// What the bot tells of itself, its plugins and their commands.
import type { Role, Signature } from './person.js';

export interface CommandInfo {
  name: string;
  plugin: string;
  summary: string;
  usage: string;
  aliases: readonly string[];
  /** As typed: `--seed`. */
  options: readonly string[];
  limits: readonly string[];
  role: Role;
  isIsolated: boolean;
  isPuzzle: boolean;
  examples: readonly Example[];
}

export interface PluginInfo {
  name: string;
  summary: string;
  isBuiltIn: boolean;
  commands: readonly CommandInfo[];
}

/** Shown by `help`, and run as a test. */
export interface Example {
  /** The command as typed, without a prefix. */
  input: string;
  /** The whole result, or a pattern that it matches. Left out, any result will do. */
  output?: string | readonly string[] | RegExp;
  /** Lines that someone else says in the channel first. */
  given?: readonly string[];
  /** Commands that the same user gives first. */
  before?: readonly string[];
}

export interface NetworkStatus {
  name: string;
  connected: boolean;
  nick: string;
  channels: readonly string[];
  /** Lines that wait to be sent. */
  queued: number;
  reconnects: number;
}

/** What the bot says of itself. */
export interface BotInfo {
  readonly nick: string;
  readonly prefix: string;
  readonly version: string;
  readonly startedAt: number;
  readonly stateDir: string;
  plugins(): readonly PluginInfo[];
  /** A declared command, by its name or an alias. */
  command(name: string): CommandInfo | undefined;
  networks(): readonly NetworkStatus[];
  /** Whether whoever signed this is now ignored there. */
  isIgnored(network: string, signature: Signature): boolean;
}
