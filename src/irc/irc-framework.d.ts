// irc-framework ships no types. This is the part in use.
declare module 'irc-framework' {
  /** One parsed line. The parts of the prefix are empty where it has none. */
  export interface Message {
    command: string;
    params: string[];
    tags: Record<string, string | undefined>;
    nick: string;
    ident: string;
    hostname: string;
  }

  export interface ConnectOptions {
    transport: new () => object;
    nick: string;
    username: string;
    gecos: string;
    password?: string;
    account: { account?: string; password?: string };
    sasl_mechanism?: string;
    auto_reconnect: boolean;
    enable_chghost: boolean;
    ping_interval: number;
    ping_timeout: number;
    version: null;
  }

  export class Client {
    network: {
      options: { CASEMAPPING: string; PREFIX: { symbol: string; mode: string }[]; BOT?: string | true; WHOX?: true };
      cap: { isEnabled(name: string): boolean };
      isChannelName(name: string): boolean;
      extractTargetGroup(target: string): { target: string } | null;
    };
    command_handler: {
      parseModeList(modes: string | undefined, params: string[]): { mode: string; param?: string | null }[];
    };
    connect(options: ConnectOptions): void;
    raw(line: string): void;
    on(event: 'sasl failed', listener: (event: { reason: string; message?: string }) => void): void;
    on(event: 'loggedin' | 'server options', listener: () => void): void;
  }
}

declare module 'irc-framework/src/client.js' {
  export { Client as default } from 'irc-framework';
}

declare module 'irc-framework/src/irclineparser.js' {
  import type { Message } from 'irc-framework';

  export default function parseLine(line: string): Message;
}
