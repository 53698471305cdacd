// What a crowd of hostile users costs a bystander, and whether the bot's memory levels off.
import { setTimeout as sleep } from 'node:timers/promises';
import { publicCommands } from './commands.js';
import { configureEggnog, eggnog, withHeapProbe } from './contenders.js';
import { median, printTable, rounded, times, verdict } from './figures.js';
import { flags } from './flags.js';
import { hostileLines } from './hostile-lines.js';
import { mainThreadMs, treeMegabytesOf } from './processes.js';
import { onStage, say } from './stage.js';

const CROWD = { users: 50, hosts: 5, linesASecond: 25 };
const ECHO_GAP_MS = 10;
const TARGET_MS = 100;
const STRETCHES = 6;
const SUSPECTS = 5;
/** More than fills the room that `more` has for large replies, and for small ones. A `€` doubles a text's bytes. */
const LONG_REPLIES = [...times(10, () => 200_000), ...times(200, () => 10_000)].map(
  (count) => `seq 1 .. ${count} | sed s/1/€/`,
);

function prepare(dir, port) {
  configureEggnog(dir, port, { rateLimit: flags.isUnlimited ? false : {} });
  return withHeapProbe('pipe');
}

async function siege({ child, send, time, liveHeap }, nextLine) {
  const echoes = [];
  const sent = [];
  const [heaps, trees] = [[], []];
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text) => (log += text));

  function attack() {
    const user = sent.length % CROWD.users;
    const [line, target] = [nextLine(), sent.length % 7 === 0 ? 'bot' : '#bench'];
    sent.push(line);
    send(`:user${user}!u${user}@h${user % CROWD.hosts}.test PRIVMSG ${target} :${line}\r\n`);
  }

  /** Under a new name each time, or the rate limit would silence the bystander too. */
  async function echo() {
    const [nick, ranBefore] = [`guest${echoes.length}`, mainThreadMs(child.pid)];
    const ms = await time(say(nick, '!echo still here'), new RegExp(`${nick}, still here$`));
    echoes.push({ ms, ranMs: mainThreadMs(child.pid) - ranBefore, linesBefore: sent.length });
  }

  // Left to chance, these fill slowly and by fits, which in two minutes cannot be told from a leak.
  for (const [at, line] of LONG_REPLIES.entries())
    await time(say(`reader${at}`, `!${line}`), new RegExp(`reader${at}\\b`));

  for (let stretch = 0; stretch < STRETCHES; stretch++) {
    let tree = 0;
    const timers = [
      setInterval(attack, 1000 / CROWD.linesASecond),
      setInterval(() => (tree = Math.max(tree, treeMegabytesOf(child.pid))), 500),
    ];
    try {
      const end = performance.now() + (flags.seconds * 1000) / STRETCHES;
      for (; performance.now() < end; await sleep(ECHO_GAP_MS)) await echo();
    } finally {
      timers.forEach(clearInterval);
    }
    trees.push(tree);
    // Between two echoes, since the probe's own collection holds the bot up.
    heaps.push(await liveHeap());
  }
  return { echoes, sent, heaps, trees, faults: log.split(/\n(?! )/).filter((entry) => /^\S+ error /.test(entry)) };
}

export async function hostile() {
  const commands = await publicCommands();
  const { echoes, sent, heaps, trees, faults } = await onStage({ ...eggnog, prepare }, (stage) =>
    siege(stage, hostileLines(commands, flags.seed)),
  );
  const worstBy = (key) => echoes.reduce((worst, echo) => (echo[key] > worst[key] ? echo : worst));
  const [slowest, longestRun] = [worstBy('ms'), worstBy('ranMs')];
  const lateGrowth = Math.min(...heaps.slice(-2)) / Math.max(...heaps.slice(0, STRETCHES / 2));
  printTable(
    `Hostile users: seed ${flags.seed}, ${flags.seconds} s, ${rounded(sent.length)} lines over ${commands.length} commands, ` +
      `rate limit ${flags.isUnlimited ? 'off' : 'on'}`,
    ['measure', 'figure', 'target', 'result'],
    [
      ["a bystander's median `echo`, ms", rounded(median(echoes.map(({ ms }) => ms))), '', ''],
      [
        `the slowest of ${rounded(echoes.length)}, ms`,
        rounded(slowest.ms),
        `< ${TARGET_MS}`,
        verdict(slowest.ms < TARGET_MS),
      ],
      ['the most that the main thread worked during one, ms', rounded(longestRun.ranMs), '', ''],
      [
        'live heap after each sixth, MB',
        heaps.map(rounded).join(', '),
        'end ≤ 1.2 × first half',
        `${rounded(lateGrowth)} ×, ${verdict(lateGrowth <= 1.2)}`,
      ],
      ['the most in the whole process tree in each sixth, MB', trees.map(rounded).join(', '), '', ''],
      ['faults in the log', faults.length, '0', verdict(faults.length === 0)],
    ],
  );
  const suspects = sent.slice(0, longestRun.linesBefore).slice(-SUSPECTS);
  if (slowest.ms >= TARGET_MS) console.log(`\nThe last lines before the most work:\n\n    ${suspects.join('\n    ')}`);
  for (const fault of faults.slice(0, SUSPECTS)) console.log(`\n${fault}`);
}
