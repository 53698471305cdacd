import { loadSettings } from '../config/load.js';
import { plural } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { backUp } from '../store/backup.js';
import { subcommand } from './subcommand.js';

export default subcommand({
  usage: 'backup FILE.tar.gz',
  flags: {},
  words: [1, 1],
  async run(flags, [file = '']) {
    // An existing file is replaced, and a slip must not hit the configuration.
    if (!/\.(tar\.gz|tgz)$/i.test(file)) throw new UserError(`A backup's name ends in .tar.gz, and ${file} does not.`);
    const { stateDir } = await loadSettings(flags.config);
    process.stdout.write(`Backed up ${plural(await backUp(stateDir, file), 'record')} from ${stateDir} to ${file}.\n`);
  },
});
