// irc-framework ships no types. This is the part in use.
declare module 'irc-framework' {
  /** One parsed line. The parts of the prefix are empty where it has none. */
  export interface Message {
    command: string;
    params: string[];
    tags: Record<string, string | undefined>;
    prefix: string;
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
    enable_echomessage: boolean;
    ping_interval: number;
    ping_timeout: number;
    version: null;
  }

  export interface Capabilities {
    enabled: string[];
    /** What the server offers, each with its value. */
    available: Map<string, string>;
    isEnabled(name: string): boolean;
  }

  export class Client {
    network: { cap: Capabilities };
    requestCap(names: string[]): void;
    connect(options: ConnectOptions): void;
  }
}

declare module 'irc-framework/src/client.js' {
  export { Client as default } from 'irc-framework';
}

declare module 'irc-framework/src/irclineparser.js' {
  import type { Message } from 'irc-framework';

  export default function parseLine(line: string): Message;
}
