import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Bot } from '../bot.js';
import { toSettings, type Settings } from '../config/schema.js';
import { createLogs, type LogEntry } from '../observe/logger.js';
import type { Delivery, Happening, Incoming } from '../core/network.js';
import { UserError } from '../base/user-error.js';
import builtIns from '../plugins/index.js';
import { openStore } from '../store/open.js';
import type { Store } from '../store/store.js';
import { createFakeClock } from './fake-clock.js';
import { FakeNetwork } from './fake-network.js';
import type { SentLine, Someone, TestBot, TestBotOptions } from './types.js';
import { visit } from './visit.js';

const CHANNEL = '#test';
const OWNERS_HOST = 'owner.test';

/** The real bot, with real state on disk, on a fake clock and fake networks. A plugin that fails to load rejects it. */
export async function createTestBot(setUp: TestBotOptions = {}): Promise<TestBot> {
  const scratch = await mkdtemp(join(tmpdir(), 'eggnog-test-'));
  const settings = settingsFor(setUp, scratch);
  const clock = createFakeClock(Number(setUp.now ?? Date.UTC(2025, 11, 1, 12)));
  const entries: LogEntry[] = [];
  const logs = createLogs('info', (entry) => entries.push(entry));
  const sent: SentLine[] = [];
  const askers = new WeakMap<SentLine, string>();
  const networks = new Map<string, FakeNetwork>();
  let store: Store;
  let bot: Bot;

  function networkNamed(name = 'test'): FakeNetwork {
    const record = ({ place, lines, asker }: Delivery): void => {
      for (const text of lines) {
        const line = { network: name, to: place.channel ?? place.nick, text };
        askers.set(line, asker);
        sent.push(line);
      }
      // A server echoes what the bot says in a channel.
      for (const text of place.channel ? lines : []) void asSelf(network, place.channel, { type: 'message', text });
    };
    const network: FakeNetwork = networks.get(name) ?? new FakeNetwork(name, settings.nick, record);
    networks.set(name, network);
    bot.networks.set(name, network);
    return network;
  }

  async function asSelf(network: FakeNetwork, channel: string | undefined, what: Happening): Promise<void> {
    await bot.receive({ network, channel, what, speaker: { nick: network.nick, userId: 'bot@test', kind: 'self' } });
  }

  function from(who: Someone = {}): Omit<Incoming, 'what'> & { network: FakeNetwork } {
    const { nick = 'ann', account, role, channel = CHANNEL } = who;
    const network = networkNamed(who.network);
    const userId = who.userId ?? `${nick.toLowerCase()}@${role === 'owner' ? OWNERS_HOST : 'user.test'}`;
    if (!who.private) network.membersOf(channel).add(network.fold(nick));
    const speaker = { nick, account, userId, isOperator: role === 'op' && !who.private, kind: 'person' as const };
    return { network, speaker, channel: who.private ? undefined : channel };
  }

  /** Lets the writes and sends that a plugin did not wait for finish too. */
  async function settle(): Promise<void> {
    for (let round = 0; round < 3; round++) await nextTurn().then(() => store.settled());
  }

  async function linesFrom(work: () => unknown, asker?: string): Promise<string[]> {
    const start = sent.length;
    await work();
    await settle();
    const isOurs = (line: SentLine): boolean =>
      !asker || [asker, 'plugin '].some((one) => askers.get(line)?.startsWith(one));
    return sent.slice(start).flatMap((line) => (isOurs(line) ? [line.text] : []));
  }

  function hear(source: Omit<Incoming, 'what'>, what: Happening): Promise<string[]> {
    return linesFrom(() => bot.receive({ ...source, what }), `${source.network.name} ${source.speaker.userId}`);
  }

  function leave({ network }: { network: FakeNetwork }, nick: string, channels: string[]): void {
    for (const channel of channels) network.membersOf(channel).delete(network.fold(nick));
  }

  /** Takes someone out of all their channels, as quitting or changing nick does. */
  function vanish(who?: Someone): { source: ReturnType<typeof from>; channels: string[] } {
    const source = { ...from(who), channel: undefined };
    const channels = source.network.channelsOf(source.speaker.nick);
    leave(source, source.speaker.nick, channels);
    return { source, channels };
  }

  async function connect(): Promise<void> {
    for (const name of networks.keys()) {
      const network = networkNamed(name);
      network.isConnected = true;
      await asSelf(network, undefined, { type: 'connect', event: {} });
      for (const channel of network.status().channels)
        await asSelf(network, channel, { type: 'join', event: { isSelf: true } });
    }
  }

  async function start(): Promise<void> {
    store = await openStore(settings.stateDir, logs.for('store'));
    bot = new Bot({ settings, store, logs, clock, plugins: setUp.plugins?.filter((one) => typeof one !== 'string') });
    const problems = await bot.start();
    if (problems.length > 0) throw new Error(problems.join('\n'));
    if (networks.size === 0) networkNamed().membersOf(CHANNEL);
    await connect();
  }

  async function stop(): Promise<void> {
    await bot?.stop();
    await rm(scratch, { recursive: true, force: true });
  }

  await start().catch((error: unknown) => stop().then(() => Promise.reject(error as Error)));
  return {
    sent,
    logs: entries,
    get info() {
      return bot.services.info;
    },
    say: (text, who) => hear(from(who), { type: 'message', text }),
    act: (text, who) => hear(from(who), { type: 'action', text }),
    join: (who) => hear(from(who), { type: 'join', event: { isSelf: false } }),
    async run(command, who) {
      const source = from(who);
      const results: Delivery[] = [];
      const network = source.network.unpaged((delivery) => results.push(delivery));
      await hear({ ...source, network, input: who?.input }, { type: 'message', text: `${settings.nick}: ${command}` });
      const refusal = results.find(({ isRefusal }) => isRefusal);
      if (refusal) throw new UserError(refusal.lines.join(' '));
      return results.flatMap(({ lines }) => lines);
    },
    part(who, reason = '') {
      const source = from(who);
      leave(source, source.speaker.nick, [source.channel ?? CHANNEL]);
      return hear(source, { type: 'part', event: { isSelf: false, reason } });
    },
    kick(kicked, who, reason = '') {
      const source = from(who);
      leave(source, kicked, [source.channel ?? CHANNEL]);
      return hear(source, { type: 'kick', event: { kicked, reason } });
    },
    quit(who, reason = '') {
      const { source, channels } = vanish(who);
      return hear(source, { type: 'quit', event: { reason, channels } });
    },
    rename(newNick, who) {
      const { source, channels } = vanish(who);
      for (const channel of channels) source.network.membersOf(channel).add(source.network.fold(newNick));
      return hear(source, { type: 'nick', event: { newNick, channels } });
    },
    visit: (address, request) => visit(bot.site, address, request),
    advance: (milliseconds) => linesFrom(() => clock.advance(milliseconds, settle)),
    disconnect: () => networks.forEach((network) => (network.isConnected = false)),
    connect: () => linesFrom(connect),
    restart: (away = 0) =>
      linesFrom(() =>
        bot
          .stop()
          .then(() => clock.advance(away, settle))
          .then(start),
      ),
    stop,
  };
}

function settingsFor(
  { plugins, options = {}, config = {}, dir = process.cwd() }: TestBotOptions,
  scratch: string,
): Settings {
  const keys = ['basics', ...(plugins ?? []).map((one) => (typeof one === 'string' ? one : one.name))];
  const entries = {
    ...Object.fromEntries(plugins ? builtIns.map(({ name }) => [name, false]) : []),
    ...Object.fromEntries(keys.map((key) => [key, true])),
    ...options,
  };
  const owners = [...(config.owners ?? []), `mask:*!*@${OWNERS_HOST}`];
  return toSettings({ rateLimit: false, stateDir: scratch, ...config, owners, plugins: entries }, dir);
}
