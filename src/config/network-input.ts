import type { ChannelConfig } from './channel-input.js';

export interface NetworkConfig {
  /** In a list, which is tried in turn, each may have a port of its own: `host:6697`. */
  host: string | readonly string[];
  port?: number;
  tls?: boolean;
  ca?: string;
  cert?: string;
  key?: string;
  nick?: string;
  username?: string;
  realname?: string;
  password?: string;
  sasl?: { mechanism?: 'PLAIN' | 'EXTERNAL' | 'SCRAM-SHA-256'; account?: string; password?: string };
  nickserv?: { account?: string; password: string; service?: 'NickServ' | 'OFTC' | 'X' | 'Q' };
  /** Lines of the IRC protocol to send before joining. `$nick` is the bot's nick. */
  onConnect?: readonly string[];
  /** `#channel`, or `#channel key`. */
  channels?: readonly (string | ChannelConfig)[];
  owners?: readonly string[];
  relays?: readonly string[];
  flood?: { burst?: number; intervalMs?: number } | false;
  timeoutSeconds?: number;
}
