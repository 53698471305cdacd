/** One `perChannel` option in one channel. */
export interface Setting {
  /** `plugin.option`. */
  key: string;
  /** As it could be typed. */
  value: string;
  /** Whether it was set by command, and not in the configuration. */
  isSet: boolean;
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
  /** The patterns of those who count as operators in a channel. */
  granted(channel: string): readonly string[];
  setGranted(channel: string, patterns: readonly string[]): Promise<void>;
  settings(channel: string): readonly Setting[];
  /** Gives `plugin.option` a value in one channel, or with none takes it back. Resolves to what then applies. */
  set(channel: string, key: string, value: string | undefined): Promise<Setting>;
  /** Has every plugin remove what those who fit a pattern left, and resolves to what each removed. */
  purge(pattern: string): Promise<string[]>;
  /** Reads the configuration and the plugins again, and resolves to what could not be taken over. */
  reload(): Promise<string[]>;
}
