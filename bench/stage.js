// The scripted loopback server that every contender talks to.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { flags } from './flags.js';
import { killTree, megabytesOf } from './processes.js';

const PATIENCE_MS = 60_000;
// As an init system gives it. The caller's own settings, such as NODE_OPTIONS, would weigh on some contenders only.
const { PATH, HOME } = process.env;
export const env = flags.keepsEnv ? process.env : { PATH, HOME, LANG: 'C.UTF-8' };

export const say = (nick, text, channel = '#bench') => `:${nick}!${nick}@${nick}.test PRIVMSG ${channel} :${text}\r\n`;

/** Starts a contender, waits until it has joined, and gives `play` the means to talk to it. */
export async function onStage(contender, play) {
  const dir = mkdtempSync(join(tmpdir(), 'eggnog-bench-'));
  chmodSync(dir, 0o777);
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [program, args, options] = await contender.prepare(dir, server.address().port);

  let socket;
  let waiter;
  const until = (pattern) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`${contender.name} never said ${pattern}`)), PATIENCE_MS);
      waiter = (line) => pattern.test(line) && (clearTimeout(timer), resolve(line));
    });
  server.on('connection', (connection) => serve((socket = connection), (line) => waiter?.(line)));

  const spawnedAt = performance.now();
  const child = spawn(program, args, { cwd: dir, env, stdio: 'ignore', ...options });
  const exited = once(child, 'exit');
  try {
    await until(/^JOIN /);
    const send = (text) => socket.write(text);
    return await play({
      startMs: performance.now() - spawnedAt,
      child,
      dir,
      send,
      megabytes: () => megabytesOf(child.pid),
      /** In MB, of a bot that was started `withHeapProbe`. */
      async liveHeap() {
        child.send('heap');
        return (await once(child, 'message'))[0] / 2 ** 20;
      },
      /** The milliseconds from sending the text until a line matches. */
      async time(text, pattern) {
        const bytes = Buffer.from(text);
        const answered = until(pattern);
        const began = performance.now();
        send(bytes);
        await answered;
        return performance.now() - began;
      },
    });
  } finally {
    if (child.exitCode === null && child.signalCode === null) killTree(child.pid);
    await exited;
    socket?.destroy();
    server.close();
    rmSync(dir, { recursive: true, force: true });
  }
}

function serve(socket, onLine) {
  let nick = '*';
  let partial = '';
  const numeric = (code, text) => `:bench.test ${code} ${nick} ${text}\r\n`;
  const answers = {
    CAP: (what) => (what === 'LS' ? ':bench.test CAP * LS :\r\n' : ''),
    NICK: (name) => ((nick = name), ''),
    USER: () =>
      ['001', '002', '003'].map((code) => numeric(code, ':Welcome')).join('') +
      numeric('004', 'bench.test bench-1 iw bklmnotv') +
      numeric('005', 'CASEMAPPING=rfc1459 CHANTYPES=# PREFIX=(ov)@+ CHANMODES=b,k,l,mnt :are supported') +
      numeric('375', ':- MOTD') +
      numeric('376', ':End of MOTD'),
    JOIN: (channel) =>
      `:${nick}!bot@bot.test JOIN ${channel}\r\n${numeric('353', `= ${channel} :${nick}`)}${numeric('366', `${channel} :End`)}`,
    WHO: (channel) =>
      numeric('352', `${channel} bot bot.test bench.test ${nick} H :0 bot`) + numeric('315', `${channel} :End`),
    MODE: (target, modes) => (modes ? numeric('368', `${target} :End`) : numeric('324', `${target} +nt`)),
    PING: (token) => `:bench.test PONG bench.test :${token}\r\n`,
  };
  socket.setNoDelay(true).setEncoding('utf8');
  socket.on('error', () => {});
  socket.on('data', (text) => {
    const lines = (partial + text).split(/\r?\n/);
    partial = lines.pop();
    for (const line of lines) {
      onLine(line);
      const [command, ...params] = line.split(/ :?/);
      const answer = answers[command]?.(...params);
      if (answer) socket.write(answer);
    }
  });
}
