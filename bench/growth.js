// How Eggnog's costs grow with what it stores and hears.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { configureEggnog, eggnog, withHeapProbe } from './contenders.js';
import { median, printTable, rounded, spread, times, verdict } from './figures.js';
import { talk } from './race.js';
import { onStage, say } from './stage.js';

const BATCH = 50;
const SOAK = { lines: 1_000_000, nicks: 50_000, channels: 200, present: 5000, samples: 10 };

const votesFor = (from, count, names) => times(count, (at) => say('ann', `name${(from + at) % names}++`)).join('');
const SYNC = [say('ann', '!sum nobody'), /Total points/];

export async function storeNames(time, names) {
  for (let from = 0; from < names; from += 1000) await time(votesFor(from, 1000, names) + SYNC[0], SYNC[1]);
}

/** The median of a vote with its `scores` reply, and the slowest reply while the whole state is compacted. */
function withNames(names) {
  return onStage(eggnog, async ({ time, dir }) => {
    await storeNames(time, names);
    await sleep(1000);
    const voteAndAsk = (at) =>
      time(say('ann', `name${at}++`) + say('ann', `!scores name${at}`), new RegExp(`name${at} »`));
    const costs = [];
    for (let at = 0; at < 500; at++) costs.push(await voteAndAsk(at));

    // Small batches fill the journal until a new snapshot has taken the old one's place.
    const snapshot = () => statSync(join(dir, 'data/state/state.json')).mtimeMs;
    let slowest = 0;
    for (let from = 0, before = snapshot(), after = 0; after < 20; from += BATCH) {
      slowest = Math.max(slowest, await time(votesFor(from, BATCH, names) + SYNC[0], SYNC[1]));
      if (snapshot() !== before) after++;
    }
    return { cost: median(costs), slowest };
  });
}

/** One line of a crowd in which people keep arriving, talking, using commands, renaming and leaving. */
function crowdLine(at) {
  const { lines, nicks, channels, present } = SOAK;
  const step = lines / nicks;
  const newest = Math.floor(at / step);
  const channelOf = (user) => `#c${user % channels}`;
  const from = (user, nick) => `:${nick}${user}!u${user}@h${user}.test`;
  if (at % step === 0) return `${from(newest, 'guest')} JOIN ${channelOf(newest)}\r\n`;
  if (at % step === 1) return `${from(newest, 'guest')} NICK nick${newest}\r\n`;
  if (at % step === 2 && newest >= present) return `${from(newest - present, 'nick')} QUIT :bye\r\n`;
  const user = Math.max(0, newest - ((at * 7919) % present));
  return `${from(user, 'nick')} PRIVMSG ${channelOf(user)} :${at % step === 3 ? '!echo hi' : talk(at)}\r\n`;
}

/** The live heap in MB after each tenth of the lines. The rate limit is on, since it too keeps something for each user. */
function soak(plugins) {
  const prepare = (dir, port) => {
    configureEggnog(dir, port, { channels: times(SOAK.channels, (at) => `#c${at}`), rateLimit: {}, plugins });
    return withHeapProbe();
  };
  return onStage({ ...eggnog, prepare }, async ({ time, liveHeap }) => {
    await sleep(1000);
    const heaps = [];
    for (let from = 0; from < SOAK.lines; from += 10_000) {
      await time(
        times(10_000, (at) => crowdLine(from + at)).join('') + say(`sync${from}`, '!echo done', '#c0'),
        /done$/,
      );
      if ((from + 10_000) % (SOAK.lines / SOAK.samples) > 0) continue;
      await sleep(200);
      heaps.push(await liveHeap());
    }
    return heaps;
  });
}

export async function growth(rounds) {
  const [small, large] = [[], []];
  for (let at = 0; at < rounds; at++) {
    small.push(await withNames(1000));
    large.push(await withNames(100_000));
  }
  const costs = (results) => results.map(({ cost }) => cost);
  const ratio = median(costs(large)) / median(costs(small));
  const stalls = large.map(({ slowest }) => slowest);
  // Of the default plugins only `seen` stores something for every nick, and does so on purpose.
  const [heaps, withSeen] = [await soak({ seen: false }), await soak({})];
  const lateGrowth = heaps.at(-1) / heaps[SOAK.samples / 2 - 1];
  printTable(
    'Growth',
    ['measure', 'figure', 'target', 'result'],
    [
      ['a vote and its reply, 1,000 names, ms', spread(costs(small)), '', ''],
      ['the same, 100,000 names, ms', spread(costs(large)), '≤ 2 ×', `${rounded(ratio)} ×, ${verdict(ratio <= 2)}`],
      [
        'slowest reply while 100,000 names are compacted, ms',
        spread(stalls),
        '≤ 50 in every round',
        verdict(Math.max(...stalls) <= 50),
      ],
      [
        'heap after each 100,000 lines, without `seen`, MB',
        heaps.map(rounded).join(', '),
        'second half ≤ 1.1 ×',
        `${rounded(lateGrowth)} ×, ${verdict(lateGrowth <= 1.1)}`,
      ],
      ['the same with `seen`, which keeps 50,000 nicks', withSeen.map(rounded).join(', '), '', ''],
    ],
  );
}
