// A bot inside the test's own process, on a real socket. It starts in a few milliseconds, and its tests may run side by side.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { createBot, type Plugin, type PluginContext } from 'eggnog-bot';
import { afterAll } from 'vitest';
import { connectClient } from './client.js';
import { Lines } from './lines.js';
import { startScripted, type Later, type Script } from './scripted.js';

const HOOKS = ['topic', 'mode', 'invite', 'notice', 'connect', 'disconnect', 'join', 'raw'];
const cleanUps: Parameters<Later>[0][] = [];
export const atTheEnd: Later = (cleanUp) => void cleanUps.unshift(cleanUp);
process.setMaxListeners(200);
afterAll(async () => {
  for (const cleanUp of cleanUps) await cleanUp();
});

interface Setting {
  config?: object;
  network?: object;
  files?: Record<string, string>;
  /** That of an earlier bot, to take over its state. */
  dir?: string;
}

/** `ctx` is a plugin's, `heard` has what its hooks hear, and `!whoami` tells a user's role and person. */
export async function embeddedBot(port: number, { config, network, files = {}, dir = scratch() }: Setting = {}) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  const [log, heard] = [new Lines(), new Lines()];
  let ctx!: PluginContext;
  const hook =
    (name: string) =>
    (event: object, { nick }: { nick: string }) =>
      void heard.feed(`${name} ${nick} ${JSON.stringify(event)}\n`);
  const spy = {
    name: 'spy',
    setup: (given: PluginContext) => void (ctx = given),
    on: Object.fromEntries(HOOKS.map((name) => [name, hook(name)])),
    commands: {
      whoami: { summary: 'Tell who is asking', run: (_, { role, account, userId }) => `${role} ${account ?? userId}` },
    },
  } as Plugin;
  const local = { host: '127.0.0.1', port, tls: false, channels: ['#test'], flood: false as const, ...network };
  const bot = createBot(
    { rateLimit: false, networks: { local }, ...config },
    { dir, plugins: [spy], debug: true, log: ({ text }) => log.feed(`${text}\n`) },
  );
  atTheEnd(() => bot.stop());
  await bot.start();
  const room = (channel = '#test') => ctx.room({ network: 'local', channel })!;
  return { ctx, room, log, heard, dir, stop: () => bot.stop() };
}

/** On a scripted server, and not yet welcomed. */
export async function dial({ script, ...setting }: Setting & { script?: Script } = {}) {
  const server = await startScripted(script, atTheEnd);
  const bot = await embeddedBot(server.port, setting);
  return { ...bot, server, peer: await server.accept() };
}

/** On a scripted server, in #test. */
export async function inChannel(scene: Parameters<typeof dial>[0] = {}) {
  const bot = await dial(scene);
  await bot.log.next('Joined #test');
  await bot.peer.lines.next(/^JOIN #test/);
  return bot;
}

/** A person on a real server, for tests that run side by side. */
export function visitor(port: number, nick: string, channels?: string[], tls?: ConnectionOptions) {
  return connectClient(port, nick, channels, tls, atTheEnd);
}

export function scratch(): string {
  const dir = mkdtempSync(join(tmpdir(), 'eggnog-'));
  atTheEnd(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}
