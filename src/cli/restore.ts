import { loadSettings } from '../config/load.js';
import { plural } from '../base/phrases.js';
import { restore } from '../store/backup.js';
import { subcommand } from './subcommand.js';

export default subcommand({
  usage: 'restore FILE.tar.gz',
  flags: {},
  words: [1, 1],
  async run(flags, [file = '']) {
    const { stateDir } = await loadSettings(flags.config);
    const { records, keptIn } = await restore(stateDir, file);
    process.stdout.write(`Restored ${plural(records, 'record')} from ${file} to ${stateDir}.\n`);
    if (keptIn) process.stdout.write(`The old state is kept. To go back to it: eggnog restore ${keptIn}\n`);
  },
});
