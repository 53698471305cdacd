import type { NetworkConfig } from './network-input.js';

/** The configuration as it is written. Every key is optional; docs/configuration.md explains them. */
export interface Config {
  nick?: string;
  prefix?: string;
  owners?: readonly string[];
  stateDir?: string;
  libraryDir?: string;
  rateLimit?: { commands?: number; seconds?: number } | false;
  /** For all workers together. The defaults follow the machine. */
  workers?: { count?: number; megabytes?: number };
  /** Private hosts that `ctx.fetch` may reach all the same. */
  fetch?: { allow?: readonly string[] };
  networks?: Record<string, NetworkConfig>;
  web?: { port?: number; host?: string; publicUrl?: string; token?: string } | false;
  /** By name, path or package: `false`, `true`, or the plugin's options. */
  plugins?: Record<string, boolean | object>;
}
