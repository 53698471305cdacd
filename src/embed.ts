import type { Config } from './config/input.js';
import type { CheckedPlugin, Plugin } from './core/contract.js';
import { createLogs, type LogEntry } from './core/logger.js';
import { watchStrays } from './core/strays.js';

export interface BotOptions {
  /** Plugins as objects. One with isolated commands or jobs must be named by its path instead, for workers to load. */
  plugins?: readonly Plugin[];
  /** The folder that paths are relative to. By default the working directory. */
  dir?: string;
  /** Takes the log, which otherwise goes to stderr. */
  log?: (entry: LogEntry) => void;
  /** Logs the raw IRC traffic too. */
  debug?: boolean;
}

export interface EmbeddedBot {
  /** Resolves once the plugins run and connecting has begun. It rejects for a bad configuration, a locked state or a port in use. */
  start(): Promise<void>;
  /** Tears the plugins down, saves and quits. Nothing of the bot then keeps the process alive. */
  stop(): Promise<void>;
}

/** A bot inside your own program. */
export function createBot(config: Config = {}, options: BotOptions = {}): EmbeddedBot {
  let running: Promise<() => Promise<void>> | undefined;
  return {
    async start() {
      running ??= launch(config, options);
      await running.catch((error: unknown) => {
        running = undefined;
        throw error;
      });
    },
    async stop() {
      const stopping = running?.then(
        (stop) => stop(),
        () => {},
      );
      running = undefined;
      await stopping;
    },
  };
}

async function launch(
  config: Config,
  { plugins = [], dir = process.cwd(), log, debug }: BotOptions,
): Promise<() => Promise<void>> {
  for (const { name, jobs, commands = {} } of plugins as CheckedPlugin[]) {
    if (!jobs && !Object.values(commands).some(({ isolated }) => isolated)) continue;
    throw new TypeError(`${name} needs workers, which load it from its file. Name that file under plugins instead.`);
  }
  // Every plugin imports this package, in each worker too, and most have no use for a whole bot.
  const [{ Bot }, { toSettings }, { openStore }, fronts] = await Promise.all([
    import('./bot.js'),
    import('./config/schema.js'),
    import('./store/open.js'),
    import('./fronts.js'),
  ]);
  const settings = toSettings(config, dir);
  const logs = createLogs(debug ? 'debug' : 'info', log);
  const bot = new Bot({ settings, logs, plugins, store: await openStore(settings.stateDir, logs.for('store')) });
  const stopWatching = watchStrays();
  const stop = (): Promise<void> => bot.stop().finally(stopWatching);
  try {
    await bot.start();
    await fronts.openWeb(bot);
    await fronts.openIrc(bot);
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}
