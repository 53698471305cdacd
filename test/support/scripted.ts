import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { Lines } from './lines.js';
import { botFolder, startEggnog } from './program.js';

export interface Script {
  port?: number;
  /** What it says it runs. */
  software?: string;
  caps?: string[];
  features?: string;
  /** Nicks that are in use. */
  taken?: string[];
  /** Sees each line first. Returning true keeps the server from answering it. */
  intercept?: (line: string, peer: Peer) => boolean | void;
}

/** The server's end of one connection. It registers the bot and lets it join, and otherwise does as the test says. */
export class Peer {
  readonly lines = new Lines();
  nick = '';
  #isNegotiating = false;
  #hasUser = false;
  #isWelcomed = false;
  #marks = 0;

  constructor(
    readonly socket: Socket,
    private readonly script: Script,
  ) {
    socket.setNoDelay(true).setEncoding('utf8');
    socket.on('error', () => {});
    socket.on('data', (text: string) => {
      for (const line of this.lines.feed(text)) if (!script.intercept?.(line, this)) this.answer(line);
    });
  }

  send(...lines: string[]): void {
    this.socket.write(lines.map((line) => `${line}\r\n`).join(''));
  }

  say(nick: string, text: string, target = '#test', tags = ''): void {
    this.send(`${tags && `@${tags} `}:${nick}!${nick}@user.test PRIVMSG ${target} :${text}`);
  }

  async reply(): Promise<string> {
    return (await this.lines.next(/^PRIVMSG /)).replace(/^PRIVMSG \S+ :/, '');
  }

  ask(...line: Parameters<Peer['say']>): Promise<string> {
    this.say(...line);
    return this.reply();
  }

  /** All that the bot has sent since the last read. A new user's `sum`, which waits for the disk, marks the end. */
  async drain(): Promise<string[]> {
    const mark = `mark${++this.#marks}`;
    this.say(mark, '!sum');
    return (await this.lines.until(`${mark}, `)).slice(0, -1);
  }

  /** What the server does with a line that is not intercepted. */
  answer(line: string): void {
    const [command, first] = line.split(' ');
    const { caps, features = '', software, taken = [] } = this.script;
    if (command === 'CAP' && caps) {
      this.#isNegotiating = first !== 'END';
      if (first === 'LS') this.send(`:srv.test CAP * LS :${caps.join(' ')}`);
      if (first === 'REQ') this.send(`:srv.test CAP * ACK ${line.slice('CAP REQ '.length)}`);
    } else if (command === 'NICK') {
      if (taken.includes(first)) return this.send(`:srv.test 433 * ${first} :Nickname is already in use`);
      if (this.#isWelcomed) this.send(`:${this.nick}!bot@bot.test NICK ${first}`);
      this.nick = first;
    } else if (command === 'USER') this.#hasUser = true;
    else if (command === 'JOIN') this.send(`:${this.nick}!bot@bot.test JOIN ${first}`);
    else if (command === 'PART') this.send(`:${this.nick}!bot@bot.test PART ${first}`);
    else if (command === 'PING') this.send(`:srv.test PONG srv.test ${first}`);
    else if (command === 'QUIT') this.socket.end();

    if (this.#isWelcomed || this.#isNegotiating || !this.#hasUser || !this.nick) return;
    this.#isWelcomed = true;
    this.send(
      `:srv.test 001 ${this.nick} :Welcome`,
      ...(software ? [`:srv.test 004 ${this.nick} srv.test ${software} io bklmnt`] : []),
      `:srv.test 005 ${this.nick} PREFIX=(ohv)@%+ CHANMODES=b,k,l,mnt STATUSMSG=@+ ${features} :are supported`,
    );
  }
}

/** Takes what is to be done when a test, or a file of tests that run side by side, has ended. */
export type Later = (cleanUp: () => void | Promise<void>) => void;

export async function startScripted(script: Script = {}, later: Later = onTestFinished) {
  const peers: Peer[] = [];
  const server = createServer((socket) => peers.push(new Peer(socket, script))).listen(script.port ?? 0, '127.0.0.1');
  await once(server, 'listening');
  later(() => {
    server.close();
    for (const { socket } of peers) socket.destroy();
  });
  let taken = 0;
  const accept = async (): Promise<Peer> => {
    while (peers.length <= taken) await once(server, 'connection');
    return peers[taken++];
  };
  return {
    port: (server.address() as AddressInfo).port,
    peers,
    accept,
    /** The next connection, once it has joined #test. */
    async joined(): Promise<Peer> {
      const peer = await accept();
      await peer.lines.next(/^JOIN #test/);
      return peer;
    },
  };
}

interface Scene {
  script?: Script;
  config?: object;
  network?: object;
  files?: Record<string, string>;
  args?: string[];
}

/** The built program, in #test on a scripted server. */
export async function scriptedBot({ script, config, network, files, args }: Scene = {}) {
  const server = await startScripted(script);
  const dir = botFolder(server.port, config, network, files);
  const bot = startEggnog(dir, args);
  return { server, dir, bot, peer: await server.joined() };
}
