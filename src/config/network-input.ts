import type { ChannelConfig } from './channel-input.js';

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
  channels?: readonly (string | ChannelConfig)[];
  owners?: readonly string[];
  relays?: readonly string[];
  flood?: { burst?: number; intervalMs?: number } | false;
  timeoutSeconds?: number;
}
