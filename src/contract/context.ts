import type { Library } from '../base/library.js';
import type { Logger } from '../observe/logger.js';
import type { Reply } from './reply.js';

export type Role = 'user' | 'op' | 'owner';

/** The channel in which the console and `eval` speak. No IRC channel can have this name. */
export const CONSOLE_CHANNEL = '(console)';

/** Where to speak: in a channel, to `nick` there if given, or with no channel to `nick` in private. */
export type Place = { network: string } & ({ channel: string; nick?: string } | { channel?: undefined; nick: string });

/** Who asked, and where. */
export interface Caller {
  readonly nick: string;
  /** The services account, if logged in. */
  readonly account: string | undefined;
  readonly role: Role;
  /** `user@host`. It outlasts a change of nick, so limits for each user should count by it. */
  readonly userId: string;
  readonly network: string;
  /** Absent in private. */
  readonly channel: string | undefined;
}

/** Timers end with their plugin. Each call returns the function that cancels it. */
export interface Timers {
  after(milliseconds: number, run: () => unknown): () => void;
  every(milliseconds: number, run: () => unknown): () => void;
}

/** Functions that run in a worker. What they take and give must survive `structuredClone`. */
export type Jobs = Record<string, (...args: never[]) => unknown>;

export type JobsOf<J> = {
  readonly [K in keyof J]: J[K] extends (...args: infer A) => infer R ? (...args: A) => Promise<Awaited<R>> : never;
};

/** What `setup`, `teardown` and filters get. */
export interface PluginContext<Options = unknown, Store = unknown, J = unknown> {
  readonly options: Options;
  readonly store: Store;
  readonly jobs: JobsOf<J>;
  readonly library: Library;
  readonly log: Logger;
  readonly timers: Timers;
  readonly bot: BotInfo;
  /** Milliseconds since 1970. Unlike `Date.now`, it follows the test kit's clock. */
  readonly now: () => number;
  /** Resolves to whether the first page was sent: false when offline, not in that channel, or too busy. */
  readonly say: (reply: Reply, to: Place) => Promise<boolean>;
  /** Runs a step under a name of its own in the timeline. */
  readonly task: <T>(name: string, run: () => T | Promise<T>) => Promise<T>;
}

/** What commands and hooks get. */
export interface Context<Options = unknown, Store = unknown, J = unknown>
  extends PluginContext<Options, Store, J>, Caller {
  /** Where a reply would go. It can be stored, for `say` to use later. */
  readonly place: Place;
  /** Aborts when the call is out of time or cancelled. */
  readonly signal: AbortSignal;
  readonly admin: Admin;
  readonly pipeline: Pipeline;
  /** Speaks besides the reply, by default in the same place. */
  readonly say: (reply: Reply, to?: Place) => Promise<boolean>;
  /** The form in which two spellings of a name are equal on this network. */
  readonly fold: (name: string) => string;
  /** Folds no more than the server does, which keeps `#straße` and `#strasse` apart. */
  readonly foldExactly: (name: string) => string;
  /** Whether someone of that nick is in this channel. */
  readonly isPresent: (nick: string) => boolean;
  /** Takes what is left of the caller's last reply here. */
  readonly more: () => Reply;
}

/** What an isolated command gets. */
export interface IsolatedContext<Options = unknown> extends Caller {
  readonly options: Options;
  readonly library: Library;
  /** The time at which the command was given. */
  readonly now: () => number;
}

/** Runs other commands as the caller. */
export interface Pipeline {
  /** Cuts a line into its stages, as the bot would. */
  split(line: string): string[];
  /** Each stage is one command, whatever it holds. A command that reaches itself is refused. */
  run(stages: readonly string[], input?: readonly string[]): Promise<Reply>;
  /** The plugin that would answer to this name here, made-up commands included. */
  providerOf(name: string): string | undefined;
}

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
  examples: readonly Example[];
}

export interface PluginInfo {
  name: string;
  summary: string;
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
  readonly startedAt: number;
  readonly stateDir: string;
  plugins(): readonly PluginInfo[];
  /** A declared command, by its name or an alias. */
  command(name: string): CommandInfo | undefined;
  networks(): readonly NetworkStatus[];
}

/** Changes to the bot on the caller's network. Each is on disk when it resolves. The command must declare its role. */
export interface Admin {
  join(channel: string, key?: string): Promise<void>;
  part(channel: string): Promise<void>;
  /** Patterns of the form `account:NAME` or `mask:NICK!USER@HOST`. */
  ignored(): readonly string[];
  setIgnored(patterns: readonly string[]): Promise<void>;
  /** The plugins that are switched off in a channel. */
  disabled(channel: string): readonly string[];
  setDisabled(channel: string, plugins: readonly string[]): Promise<void>;
  /** Reads the configuration and the plugins again, and resolves to what could not be taken over. */
  reload(): Promise<string[]>;
}
