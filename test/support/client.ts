import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { connect as connectTls, type ConnectionOptions } from 'node:tls';
import { onTestFinished } from 'vitest';
import { Lines } from './lines.js';
import type { Later } from './scripted.js';

/** A person on a real server, speaking the wire protocol. */
export class Client {
  readonly lines = new Lines();

  constructor(
    readonly nick: string,
    readonly socket: Socket,
  ) {
    socket.setNoDelay(true).setEncoding('utf8');
    socket.on('error', () => {});
    socket.on('data', (text: string) => {
      for (const line of this.lines.feed(text)) if (line.startsWith('PING ')) this.send(line.replace('PING', 'PONG'));
    });
  }

  send(line: string): void {
    this.socket.write(`${line}\r\n`);
  }

  say(target: string, text: string): void {
    this.send(`PRIVMSG ${target} :${text}`);
  }

  async join(channel: string, key = ''): Promise<void> {
    this.send(`JOIN ${channel} ${key}`.trim());
    await this.lines.next(` 366 `);
  }

  /** The text of the next message from the bot. */
  async reply(bot = 'eggnog'): Promise<string> {
    const line = await this.lines.next(new RegExp(`^:${bot}!\\S+ PRIVMSG `));
    return line.replace(/^\S+ PRIVMSG \S+ :?/, '');
  }

  ask(target: string, text: string, bot?: string): Promise<string> {
    this.say(target, text);
    return this.reply(bot);
  }

  /** Resolves once the server has dealt with all that was sent. */
  async sync(): Promise<void> {
    this.send('PING :sync');
    await this.lines.next(/ PONG .*sync/);
  }

  async quit(): Promise<void> {
    this.send('QUIT');
    await once(this.socket, 'close');
  }
}

/** Connects, and joins these channels. It is cut off when its test ends. */
export async function connectClient(
  port: number,
  nick: string,
  channels = ['#test'],
  tls?: ConnectionOptions,
  later: Later = onTestFinished,
): Promise<Client> {
  const socket = tls ? connectTls({ host: '127.0.0.1', port, ...tls }) : connect(port, '127.0.0.1');
  const client = new Client(nick, socket);
  later(async () => void (socket.closed || (await client.quit().catch(() => {}))));
  client.send(`NICK ${nick}`);
  client.send(`USER ${nick.replace(/\W/g, '')} 0 * :${nick}`);
  await client.lines.next(/ (376|422) /);
  for (const channel of channels) await client.join(channel);
  return client;
}
