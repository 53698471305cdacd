import { createBot, type Config, type LogEntry, type Plugin } from 'eggnog-bot';
import { onTestFinished } from 'vitest';
import { folder } from '../support/bot.js';
import { eggnog, startEggnog } from '../support/program.js';
import { freePorts } from '../support/servers.js';

export const TOKEN = 'sesame-street';
export const AS_OPERATOR = { headers: { Authorization: `Bearer ${TOKEN}` } };

type Web = Exclude<Config['web'], false>;

function getter(port: number) {
  return (path: string, init: RequestInit = {}) =>
    fetch(`http://127.0.0.1:${port}${path}`, { redirect: 'manual', ...init });
}

/** A bot in this process that serves its pages until the test ends. */
export async function serve({ web = {} as Web, plugins = [] as Plugin[], config = {} as Config } = {}) {
  const [port] = await freePorts(1);
  const logs: LogEntry[] = [];
  const bot = createBot({ ...config, web: { port, ...web } }, { dir: folder(), plugins, log: (one) => logs.push(one) });
  await bot.start();
  onTestFinished(() => bot.stop());
  return { bot, port, logs, get: getter(port) };
}

/** The program's console, with the web server beside it. */
export async function serveConsole({ web = {} as Web, config = {}, files = {}, args = [] as string[] } = {}) {
  const [port] = await freePorts(1);
  const dir = folder({ 'eggnog.config.json': JSON.stringify({ ...config, web: { port, ...web } }), ...files });
  const running = startEggnog(dir, ['console', '--debug', ...args]);
  await running.log.next('Serving http');
  const type = (line: string, answer: string | RegExp) => {
    running.process.stdin!.write(`${line}\n`);
    return running.log.next(answer);
  };
  return { dir, port, running, type, get: getter(port), run: (...words: string[]) => eggnog(words, { cwd: dir }) };
}
