// The memory of a bot that has been used, with all its workers.
import { setTimeout as sleep } from 'node:timers/promises';
import { publicCommands } from './commands.js';
import { eggnog, floor } from './contenders.js';
import { printTable, ratioRow, spread } from './figures.js';
import { treeMegabytesOf, treeOf } from './processes.js';
import { onStage, say } from './stage.js';

const GAP_MS = 60;
const SETTLE_MS = 1500;
const WORKERS_LIFE_MS = 31_000;
const TARGET = 1.3;

/** Gives each command's first example. `watch` is then called with the bot's process id. */
function afterEach(contender, commands, watch) {
  return onStage(contender, async ({ send, time, child }) => {
    for (const [at, { name, examples }] of commands.entries()) {
      const { given = [], before = [], input } = examples[0] ?? { input: name };
      send(given.map((line) => say('bob', line)).join(''));
      for (const line of [...before, input]) {
        await time(say(`user${at}`, `!${line}`), /^(PRIVMSG|NOTICE)/);
        await sleep(GAP_MS);
      }
    }
    return watch(child.pid);
  });
}

async function soon(pid) {
  await sleep(SETTLE_MS);
  return treeMegabytesOf(pid);
}

async function soonAndLater(pid) {
  const megabytes = await soon(pid);
  if (treeOf(pid).length > 1) await sleep(WORKERS_LIFE_MS);
  return [megabytes, treeMegabytesOf(pid)];
}

export async function everyday(rounds) {
  const all = (await publicCommands()).filter(({ isPuzzle }) => !isPuzzle);
  const [light, heavy] = [[], []];
  for (const command of all) {
    const startsAWorker = await afterEach(eggnog, [command], (pid) => treeOf(pid).length > 1);
    (startsAWorker ? heavy : light).push(command);
  }
  const [least, some, every, later] = [[], [], [], []];
  for (let at = 0; at < rounds; at++) {
    least.push(await afterEach(floor, [{ name: 'echo hi', examples: [] }], soon));
    some.push(await afterEach(eggnog, light, soon));
    [every[at], later[at]] = await afterEach(eggnog, all, soonAndLater);
  }
  printTable(
    'Everyday memory',
    ['whole process tree', 'MB', 'target', 'result'],
    [
      ['the floor, after an `echo`', spread(least), '', ''],
      ratioRow(`after one of each of the ${all.length} everyday commands`, every, least, TARGET),
      ratioRow('the same, once idle workers have ended', later, least, TARGET),
      ratioRow(`after only the ${light.length} that start no worker`, some, least, TARGET),
    ],
  );
  if (heavy.length > 0) console.log(`\nThese start a worker: ${heavy.map(({ name }) => `\`${name}\``).join(', ')}.`);
}
