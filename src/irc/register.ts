import type { Capabilities } from 'irc-framework';
// The package's index would also load its own transport, with a SOCKS client and every character set.
import Client from 'irc-framework/src/client.js';
import type { NetworkSettings } from '../config/network.js';
import type { LineSocket } from './socket.js';

/** irc-framework's client registers, negotiates and does plain SASL. It is shown nothing else. */
export const FOR_THE_CLIENT = /^(CAP|AUTHENTICATE|001|005|90\d)$/;

/** Has irc-framework open the socket and register. Returns the capabilities, which it keeps up to date. */
export function register(settings: NetworkSettings, socket: LineSocket): Capabilities {
  const { nick, username, realname, password, sasl } = settings;
  const client = new Client();
  client.requestCap(['labeled-response', 'draft/relaymsg']);
  client.connect({
    // irc-framework wants to construct its transport, and a constructor may return any object.
    transport: function () {
      return socket;
    } as unknown as new () => LineSocket,
    nick,
    username,
    gecos: realname,
    password,
    // It would use the server password for SASL, unless this is an object.
    account: sasl ? { account: sasl.account ?? nick, password: sasl.password } : {},
    sasl_mechanism: sasl?.mechanism,
    enable_chghost: true,
    enable_echomessage: true,
    // Its reconnect gives up for good, its timeout costs a timer for each line, and its CTCP skips the queue.
    auto_reconnect: false,
    ping_interval: 0,
    ping_timeout: 0,
    version: null,
  });
  return client.network.cap;
}
