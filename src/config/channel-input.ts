export interface ChannelConfig {
  name: string;
  key?: string;
  prefix?: string;
  /** By a plugin's name: `false`, or values for its `perChannel` options. */
  plugins?: Record<string, boolean | object>;
}
