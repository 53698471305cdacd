import { writeFile } from 'node:fs/promises';
import { loadSettings } from '../config/load.js';
import { createLogs } from '../observe/logger.js';
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { builtInState } from '../host/state-names.js';
import { scoresAsCsv } from '../plugins/points/export.js';
import type { Score } from '../plugins/points/scores.js';
import { openCopy } from '../store/open.js';
import { subcommand } from './subcommand.js';

export default subcommand({
  usage: 'export points [FILE.csv] [--network NAME]',
  flags: { network: { value: 'NAME', help: "Only this network's scores" } },
  words: [1, 2],
  async run({ config, network }, [what = '', file]) {
    if (what !== 'points') throw new UserError(`I can export points, not ${quote(what)}.`);
    const { stateDir, networks } = await loadSettings(config);
    const store = await openCopy(stateDir, createLogs('warn').for('store'));
    const scores = builtInState(store, 'points').table<Score>('scores');
    const known = [...new Set([...Object.keys(networks), ...scores.scopes()])].sort();
    if (network !== undefined && !known.includes(network)) {
      throw new UserError(`There is no network ${quote(network)}. Those known are: ${known.join(', ') || 'none'}.`);
    }
    const csv = scoresAsCsv(scores, network === undefined ? known : [network]);
    if (file === undefined) process.stdout.write(csv);
    else await writeFile(file, csv);
  },
});
