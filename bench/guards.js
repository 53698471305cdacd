// What it costs to look at each line with all of moderation's guards.
import { CLI, configureEggnog, eggnog } from './contenders.js';
import { median, printTable, rounded, spread, times } from './figures.js';
import { joins, talk } from './race.js';
import { onStage, say } from './stage.js';

const LINES = 20_000;
// So many that nobody says enough to be stopped for flooding.
const NICKS = 1000;
const GUARDS = {
  flood: { lines: 100, seconds: 4 },
  repeats: 4,
  highlights: 6,
  words: times(100, (at) => `forbidden${at}`),
};

function chatterWith(plugins) {
  const prepare = (dir, port) => (configureEggnog(dir, port, { plugins }), [process.execPath, [CLI]]);
  return onStage({ ...eggnog, prepare }, async ({ time }) => {
    const echo = (before) => time(before + say('nick0', '!echo behind'), /behind$/);
    await echo(`:bench.test MODE #bench +o bot\r\n${joins('nick', NICKS)}`);
    const ms = await echo(times(LINES, (at) => say(`nick${at % NICKS}`, talk(at))).join(''));
    // Guards that were asleep would be cheap.
    if (plugins.moderation) await time(say('nick1', GUARDS.words[0]), /nick1/);
    return LINES / (ms / 1000);
  });
}

export async function guards(rounds) {
  const [off, on] = [[], []];
  for (let at = 0; at < rounds; at++) {
    off.push(await chatterWith({}));
    on.push(await chatterWith({ moderation: GUARDS }));
  }
  printTable(
    'Moderation',
    ['chatter', 'lines/s', 'ratio'],
    [
      ['the default plugins', spread(off), ''],
      ['with every guard on, and 100 forbidden words', spread(on), `${rounded(median(on) / median(off))} ×`],
    ],
  );
}
