import { access } from 'node:fs/promises';
import { loadSettings } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import { createLogs } from '../observe/logger.js';
import { plural } from '../base/phrases.js';
import { openCopy } from '../store/open.js';
import { withBot } from './lifetime.js';
import { subcommand } from './subcommand.js';

export default subcommand({
  usage: 'check [--config FILE]',
  flags: {},
  async run(flags) {
    const settings = await loadSettings(flags.config);
    const [file = 'The default configuration'] = settings.files;
    const logs = createLogs(flags.debug ? 'debug' : 'warn');
    const store = await openCopy(settings.stateDir, logs.for('store'));
    return withBot({ settings, store, logs }, async (bot, problems) => {
      const missing = await missingFiles(settings);
      for (const problem of missing) logs.for('bot').error(problem);
      const count = problems.length + missing.length;
      if (count > 0) {
        process.stderr.write(`${file} has ${plural(count, 'problem')}.\n`);
        return 1;
      }
      const plugins = bot.services.info.plugins().map(({ name }) => name);
      const networks = Object.keys(settings.networks).join(', ') || 'none';
      process.stdout.write(`${file} is sound.\nNetworks: ${networks}\nPlugins: ${plugins.join(', ')}\n`);
      return 0;
    });
  },
});

async function missingFiles({ libraryDir, networks }: Settings): Promise<string[]> {
  const paths: [key: string, path: string | undefined][] = [['libraryDir', libraryDir]];
  for (const [name, network] of Object.entries(networks)) {
    for (const key of ['ca', 'cert', 'key'] as const) paths.push([`networks.${name}.${key}`, network[key]]);
  }
  const problems: string[] = [];
  for (const [key, path] of paths) {
    if (path) await access(path).catch(() => problems.push(`${key} names ${path}, which cannot be read.`));
  }
  return problems;
}
