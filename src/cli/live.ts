import { watchFile } from 'node:fs';
import type { Bot } from '../bot.js';
import type { Flags } from './subcommand.js';

const POLL_MS = 250;

/** The flags of a bot that stays running, on IRC or in the console. */
export const LIVE_FLAGS = {
  watch: { help: 'Reload when the configuration or a plugin changes' },
} as const;

export function stayLive(bot: Bot, flags: Flags<typeof LIVE_FLAGS>): Promise<void> {
  if (flags.watch) reloadOnChange(bot);
  return Promise.resolve();
}

/** Polls, since editors save by replacing a file, which ends a watch on it. */
function reloadOnChange(bot: Bot): void {
  const watched = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  const watchNewFiles = (): void => {
    for (const file of bot.files) {
      if (watched.has(file)) continue;
      watched.add(file);
      watchFile(file, { interval: POLL_MS, persistent: false }, (now, before) => {
        if (now.mtimeMs === before.mtimeMs) return;
        clearTimeout(timer);
        timer = setTimeout(() => void bot.reload().then(watchNewFiles), POLL_MS / 2);
      });
    }
  };
  watchNewFiles();
}
