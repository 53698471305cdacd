// A real channel asks seldom, so the reply that people wait for is the first.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { publicCommands } from './commands.js';
import { eggnog, floor, limnoriaWith } from './contenders.js';
import { printTable, ratioRow, spread } from './figures.js';
import { treeMegabytesOf, treeOf } from './processes.js';
import { env, onStage, say } from './stage.js';

const IDLE_MS = 1500;
const FIRSTS = {
  calc: ['!calc 17*3', /\b51$/],
  's///': ['s/teh/the/', /the cat$/],
  maze: ['!maze 4 4', /\|.*_\|$/],
};
/** It reads a file, which no small job may. */
const FOR_A_WORKER = ['!lines words.txt 2 2', /candle$/];

const limnoria = limnoriaWith('Utilities', 'Karma', 'Status', 'Math');

/** Each on a bot of its own, which has heard one line and answered none. */
function firstReply(contender, [line, answer], check = () => {}) {
  return onStage(contender, async ({ send, time, child }) => {
    send(`:ann!ann@ann.test JOIN #bench\r\n${say('ann', 'teh cat')}`);
    await sleep(IDLE_MS);
    const ms = await time(say('ann', line), answer);
    check(child.pid);
    return ms;
  });
}

function hasAWorker(pid) {
  if (treeOf(pid).length < 2) throw new Error(`${FOR_A_WORKER[0]} started no worker, so it measures nothing.`);
}

async function bareNode() {
  const began = performance.now();
  await once(spawn(process.execPath, ['-e', ''], { env, stdio: 'ignore' }), 'exit');
  return performance.now() - began;
}

/** The memory after the first example of each command, and the commands after which there was one more process. */
function afterEach(contender, commands) {
  return onStage(contender, async ({ send, time, child }) => {
    const starters = [];
    for (const [at, { name, examples }] of commands.entries()) {
      const { given = [], before = [], input } = examples[0] ?? { input: name };
      const [nick, processes] = [`user${at}`, treeOf(child.pid).length];
      send(given.map((line) => say('bob', line)).join(''));
      for (const line of [...before, input])
        await time(say(nick, `!${line}`), /^(PRIVMSG|NOTICE)/).then(() => sleep(30));
      if (treeOf(child.pid).length > processes) starters.push(name);
    }
    await sleep(IDLE_MS);
    return { megabytes: treeMegabytesOf(child.pid), starters };
  });
}

export async function first(rounds) {
  const names = [...Object.keys(FIRSTS), 'Limnoria', 'worker', 'bare'];
  const ms = Object.fromEntries(names.map((name) => [name, []]));
  for (let at = 0; at < rounds; at++) {
    for (const [name, exchange] of Object.entries(FIRSTS)) ms[name].push(await firstReply(eggnog, exchange));
    if (limnoria.isInstalled) ms.Limnoria.push(await firstReply(limnoria, FIRSTS.calc));
    ms.worker.push(await firstReply(eggnog, FOR_A_WORKER, hasAWorker));
    ms.bare.push(await bareNode());
  }
  printTable(
    'The first reply',
    ['measure', 'ms', 'target', 'result'],
    [
      ["Limnoria's first `calc`", limnoria.isInstalled ? spread(ms.Limnoria) : 'not installed', '', ''],
      ...Object.keys(FIRSTS).map((name) => ratioRow(`first \`${name}\``, ms[name], ms.Limnoria, 5)),
      ['a bare Node, from spawn to exit', spread(ms.bare), '', ''],
      ratioRow('a command that needs a new worker', ms.worker, ms.bare, 2.5),
    ],
  );
}

export async function everyday(rounds) {
  const commands = (await publicCommands()).filter(({ isPuzzle }) => !isPuzzle);
  const [ours, least] = [[], []];
  for (let at = 0; at < rounds; at++) {
    ours.push(await afterEach(eggnog, commands));
    least.push(await afterEach(floor, [{ name: 'echo hi', examples: [] }]));
  }
  const megabytes = (results) => results.map((result) => result.megabytes);
  printTable(
    'Everyday memory',
    ['whole process tree', 'MB', 'target', 'result'],
    [
      ['the floor, after an `echo`', spread(megabytes(least)), '', ''],
      ratioRow(
        `Eggnog, after one of each of ${commands.length} everyday commands`,
        megabytes(ours),
        megabytes(least),
        1.3,
      ),
    ],
  );
  const starters = new Set(ours.flatMap((result) => result.starters));
  if (starters.size > 0) console.log(`\nThese started a worker: ${[...starters].join(', ')}.`);
}
