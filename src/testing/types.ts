import type { Config } from '../config/input.js';
import type { BotInfo, Role } from '../contract/context.js';
import type { Plugin } from '../contract/contract.js';
import type { LogEntry } from '../observe/logger.js';

export interface TestBotOptions {
  /**
   * Plugin objects, names of built-ins, or paths. `basics` is always on; left out, so are all the default plugins.
   * An object's isolated commands and jobs run in the test's own thread. Give its path to use real workers.
   */
  plugins?: readonly (Plugin | string)[];
  /** Each plugin's options, by its name or path. */
  options?: Record<string, object>;
  /** The rest of the configuration. There is no rate limit unless it sets one, and state goes to a temporary folder. */
  config?: Omit<Config, 'plugins' | 'networks' | 'web'>;
  /** The folder that paths are relative to. By default the working directory. */
  dir?: string;
  /** Where the fake clock starts. By default noon UTC on 1 December 2025. */
  now?: Date | number;
}

/** Who speaks, and where. By default ann, a plain user, in #test on the network `test`. */
export interface Someone {
  nick?: string;
  account?: string;
  role?: Role;
  /** `user@host`. By default it is made from the nick. */
  userId?: string;
  channel?: string;
  private?: boolean;
  network?: string;
}

export interface SentLine {
  network: string;
  /** A channel or a nick. */
  to: string;
  text: string;
}

export interface VisitedPage {
  status: number;
  /** The page's own markup, without the bot's heading and menu, or the text of an error. */
  body: string;
  /** Where a redirect leads. */
  location?: string;
}

/** Each call resolves, once the bot has finished, to the lines that it sent in answer. */
export interface TestBot {
  /** Says a line as on IRC: a command in a channel needs its prefix, and the reply is paged. */
  say(text: string, who?: Someone): Promise<string[]>;
  /** Gives one command with no prefix, and gets its whole result. A refusal rejects with a `UserError`. */
  run(command: string, who?: Someone & { input?: readonly string[] }): Promise<string[]>;
  act(text: string, who?: Someone): Promise<string[]>;
  join(who?: Someone): Promise<string[]>;
  part(who?: Someone, reason?: string): Promise<string[]>;
  quit(who?: Someone, reason?: string): Promise<string[]>;
  rename(newNick: string, who?: Someone): Promise<string[]>;
  kick(kicked: string, who?: Someone, reason?: string): Promise<string[]>;
  /** Requests a plugin's page, such as `/scores?category=docs`, with no server. With a `form` it is a POST. */
  visit(address: string, request?: { form?: Record<string, string>; visitor?: string }): Promise<VisitedPage>;
  /** Moves the clock on, running the timers that fall due. */
  advance(milliseconds: number): Promise<string[]>;
  /** Takes the bot offline, so that `ctx.say` resolves to false. */
  disconnect(): void;
  /** Brings it back, and into its channels. */
  connect(): Promise<string[]>;
  /** Stops the bot, lets this much time pass, and starts it again on the same state. */
  restart(awayMilliseconds?: number): Promise<string[]>;
  stop(): Promise<void>;
  /** Every line sent so far, but for the results of `run`. */
  readonly sent: readonly SentLine[];
  readonly logs: readonly LogEntry[];
  readonly info: BotInfo;
}
