import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../base/user-error.js';
import { Bot } from '../bot.js';
import { personOf } from '../contract/person.js';
import type { Delivery, Happening, Incoming } from '../core/network.js';
import { createLogs, type LogEntry } from '../observe/logger.js';
import { openStore } from '../store/open.js';
import type { Store } from '../store/store.js';
import { eventsOf } from './events.js';
import { createFakeClock } from './fake-clock.js';
import { FakeNetwork } from './fake-network.js';
import { fetchFor, settingsFor } from './settings.js';
import { arrive, asOwner, CHANNEL, type Source } from './someone.js';
import type { Someone, TestBot, TestBotOptions } from './types.js';
import { visit } from './visit.js';
import { Wire } from './wire.js';

/** The real bot, with real state on disk, on a fake clock and fake networks. A plugin that fails to load rejects it. */
export async function createTestBot(setUp: TestBotOptions = {}): Promise<TestBot> {
  const scratch = await mkdtemp(join(tmpdir(), 'eggnog-test-'));
  const settings = settingsFor(setUp, scratch);
  const clock = createFakeClock(Number(setUp.now ?? Date.UTC(2025, 11, 1, 12)));
  const entries: LogEntry[] = [];
  const logs = createLogs('info', (entry) => entries.push(entry));
  const wire = new Wire();
  const networks = new Map<string, FakeNetwork>();
  /** The results of each `run` that is under way, and whose it is. */
  const runs = new Map<Delivery[], string>();
  let store: Store;
  let bot: Bot;

  function networkNamed(name = 'test'): FakeNetwork {
    const network: FakeNetwork =
      networks.get(name) ??
      new FakeNetwork(name, settings.nick, {
        isupport: setUp.isupport,
        now: () => clock.now(),
        onLine: (line) => wire.takeRaw(line),
        onEcho: (channel, what) => void asSelf(network, channel, what),
        onSend(delivery) {
          const { place, lines, as: type = 'message' } = delivery;
          if (!wire.takeChat(name, delivery)) return false;
          // A server echoes what the bot says in a channel.
          for (const text of place.channel ? lines : []) void asSelf(network, place.channel, { type, text });
          return true;
        },
      });
    networks.set(name, network);
    bot.networks.set(name, network);
    return network;
  }

  async function asSelf(network: FakeNetwork, channel: string | undefined, what: Happening): Promise<void> {
    await bot.receive({ network, channel, what, speaker: { ...network.self, kind: 'self' } });
  }

  function from(who: Someone = {}): Source {
    return arrive(who, networkNamed(who.network));
  }

  /** Lets the writes and sends that a plugin did not wait for finish too. */
  async function settle(): Promise<void> {
    for (let round = 0, seen = wire.sentRaw.length; round < 3; round++) {
      await nextTurn().then(() => store.settled());
      // One step in a channel often leads to the next.
      if (wire.sentRaw.length > seen) [round, seen] = [-1, wire.sentRaw.length];
    }
  }

  async function linesFrom(work: () => unknown, asker?: string): Promise<string[]> {
    const start = wire.sent.length;
    await work();
    await settle();
    return wire.textsSince(start, asker);
  }

  function hear(
    { needsOwnersMask, ...source }: Omit<Incoming, 'what'> & Pick<Source, 'needsOwnersMask'>,
    what: Happening,
  ): Promise<string[]> {
    const receive = (): unknown => bot.receive({ ...source, what });
    return linesFrom(needsOwnersMask ? () => asOwner(bot, source.speaker, receive) : receive, askerOf(source));
  }

  async function run(command: string, who?: Parameters<TestBot['run']>[1]): Promise<string[]> {
    const source = from(who);
    const results: Delivery[] = [];
    const network = source.network.unpaged((delivery) => {
      // A command that asked a question goes on in the call that answers it.
      const taker = runs.has(results) ? results : [...runs].findLast(([, asker]) => asker === askerOf(source))?.[0];
      taker?.push(delivery);
      return taker ? Promise.resolve(true) : source.network.send(delivery);
    });
    runs.set(results, askerOf(source));
    await hear({ ...source, network, input: who?.input }, { type: 'message', text: `${settings.nick}: ${command}` });
    runs.delete(results);
    const refusal = results.find(({ isRefusal }) => isRefusal);
    if (refusal) throw new UserError(refusal.lines.join(' '));
    return results.flatMap(({ lines }) => lines);
  }

  async function connect(): Promise<void> {
    for (const name of networks.keys()) {
      const network = networkNamed(name);
      network.isConnected = true;
      for (const channel of network.server.channels) network.server.join(channel.name);
      await asSelf(network, undefined, { type: 'connect', event: {} });
      for (const channel of network.status().channels)
        await asSelf(network, channel, { type: 'join', event: { isSelf: true } });
    }
  }

  function disconnect(): Promise<unknown> {
    const online = [...networks.values()].filter(({ isConnected }) => isConnected);
    for (const network of online) network.isConnected = false;
    return Promise.all(online.map((network) => asSelf(network, undefined, { type: 'disconnect', event: {} })));
  }

  async function start(): Promise<void> {
    store = await openStore(settings.stateDir, logs.for('store'));
    const plugins = setUp.plugins?.filter((one) => typeof one !== 'string');
    bot = new Bot({ settings, store, logs, clock, plugins, fetch: fetchFor(setUp) });
    const problems = await bot.start();
    if (problems.length > 0) throw new Error(problems.join('\n'));
    if (networks.size === 0) {
      networkNamed().server.open(CHANNEL);
      for (const [name, { channels }] of Object.entries(settings.networks)) {
        const { server } = networkNamed(name);
        for (const channel of channels) server.open(channel.name);
      }
    }
    await connect();
  }

  async function stop(): Promise<void> {
    await bot?.stop();
    await rm(scratch, { recursive: true, force: true });
  }

  await start().catch((error: unknown) => stop().then(() => Promise.reject(error as Error)));
  return {
    ...eventsOf(from, hear),
    sent: wire.sent,
    sentRaw: wire.sentRaw,
    logs: entries,
    get info() {
      return bot.services.info;
    },
    run,
    room(channel = CHANNEL, network) {
      const room = networkNamed(network).server.room(channel);
      if (!room) throw new Error(`The bot is not in ${channel}. Let someone join it or speak there first.`);
      return room;
    },
    refuse: (line, reason = 'The server refused that.') => wire.refuse(line, reason),
    visit: (address, request) => visit(bot.site, address, request),
    advance: (milliseconds) => linesFrom(() => clock.advance(milliseconds, settle)),
    disconnect: () => linesFrom(disconnect),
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

function askerOf({ network, speaker }: Omit<Incoming, 'what'>): string {
  return personOf(network.name, speaker);
}
