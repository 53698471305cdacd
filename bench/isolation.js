// What two runaway commands cost everyone else, and how long a stop takes.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { eggnogWith } from './contenders.js';
import { median, printTable, spread } from './figures.js';
import { onStage, say } from './stage.js';

const RUNAWAYS = `export default { name: 'runaways', commands: {
  spin: { isolated: true, run() { for (;;); } },
  hoard: { isolated: true, run() { for (const all = []; ; ) all.push({ n: String(all.length) }); } },
} };`;

function round() {
  return onStage(eggnogWith(RUNAWAYS), async ({ time, send, child }) => {
    const echoForASecond = async () => {
      const replies = [];
      for (const end = performance.now() + 1000; performance.now() < end; await sleep(5)) {
        replies.push(await time(say('ann', '!echo hi'), /ann, hi$/));
      }
      return median(replies);
    };
    await echoForASecond();
    const before = await echoForASecond();
    send(say('looper', '!spin') + say('hoarder', '!hoard'));
    await sleep(300);
    const during = await echoForASecond();
    send(say('ann', 'raku++'));
    const signalledAt = performance.now();
    child.kill('SIGTERM');
    await once(child, 'exit');
    return { before, during, stop: performance.now() - signalledAt };
  });
}

export async function isolation(rounds) {
  const results = [];
  for (let at = 0; at < rounds; at++) results.push(await round());
  const row = (name, key) => [name, spread(results.map((result) => result[key]))];
  printTable(
    'Isolation',
    ['measure', 'ms'],
    [
      row('`!echo` on a quiet bot', 'before'),
      row('`!echo` while one command loops and another allocates', 'during'),
      row('SIGTERM to exit, meanwhile', 'stop'),
    ],
  );
}
