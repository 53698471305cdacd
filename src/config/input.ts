/** The configuration as it is written. Every key is optional; docs/configuration.md explains them. */
export interface Config {
  nick?: string;
  prefix?: string;
  owners?: readonly string[];
  stateDir?: string;
  libraryDir?: string;
  rateLimit?: { commands?: number; seconds?: number } | false;
  networks?: Record<string, NetworkConfig>;
  web?: { port?: number; host?: string; publicUrl?: string; token?: string } | false;
  /** By name, path or package: `false`, `true`, or the plugin's options. */
  plugins?: Record<string, boolean | object>;
}

export interface NetworkConfig {
  host: string;
  port?: number;
  tls?: boolean;
  ca?: string;
  cert?: string;
  key?: string;
  nick?: string;
  username?: string;
  realname?: string;
  password?: string;
  sasl?: { mechanism?: 'PLAIN' | 'EXTERNAL'; account?: string; password?: string };
  nickserv?: { account?: string; password: string };
  /** `#channel`, or `#channel key`. */
  channels?: readonly (string | { name: string; key?: string })[];
  owners?: readonly string[];
  relays?: readonly string[];
  flood?: { burst?: number; intervalMs?: number } | false;
  timeoutSeconds?: number;
}
