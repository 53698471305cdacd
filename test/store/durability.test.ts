import { execFileSync } from 'node:child_process';
import { appendFileSync, readdirSync, readFileSync, rmSync, statSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';
import { botFolder, CLI, eggnog, runToEnd, startEggnog } from '../support/program.js';
import { scriptedBot, startScripted } from '../support/scripted.js';

const stateOf = (dir: string) => join(dir, 'data/state');
const fileIn = (dir: string, pattern: RegExp) =>
  join(
    stateOf(dir),
    readdirSync(stateOf(dir)).find((name) => pattern.test(name))!,
  );
const evaluate = (dir: string, command: string) => eggnog(['eval', command], { cwd: dir });

test('every reported score survives kill -9, at random moments and in the middle of compaction', async () => {
  const server = await startScripted();
  const dir = botFolder(server.port);
  const votes = Array.from({ length: 400 }, (_, at) => `:u!u@h PRIVMSG #test :${'long-name-'.repeat(5)}${at}++`);
  const draft = join(stateOf(dir), 'state.json.new');
  const journals = () => readdirSync(stateOf(dir)).filter((name) => name.startsWith('journal'));
  let reported = 0;
  let killedCompacting = 0;
  for (const [round, delay] of fc.sample(fc.nat(150), { seed: 1225, numRuns: 8 }).entries()) {
    const bot = startEggnog(dir);
    const peer = await server.joined();
    const score = (line: string) => Number(/main: (\d+)/.exec(line)?.[1] ?? 0);
    expect(score(await peer.ask('ann', '!scores raku'))).toBeGreaterThanOrEqual(reported);
    // The very first write makes a snapshot too, which must not be taken for a compaction.
    if (round === 0) await peer.ask('ann', '!learn state = begun');

    const burst = () => peer.send(...votes, ':u!u@h PRIVMSG #test :raku++', ':u!u@h PRIVMSG #test :!scores raku');
    // A compaction may be over before a signal arrives. With a named pipe for its draft, it stays half done.
    const isHeld = round % 4 === 3;
    const journalsBefore = journals().length;
    if (isHeld) rmSync(draft, { force: true });
    if (isHeld) execFileSync('mkfifo', [draft]);
    peer.socket.on('data', burst);
    burst();
    if (round % 2 === 0) await sleep(delay);
    else if (isHeld) await expect.poll(() => journals().length).toBeGreaterThan(journalsBefore);
    else {
      const watcher = watch(stateOf(dir));
      await new Promise((begun) =>
        watcher.on('change', (_, name) => name === 'state.json.new' && begun(bot.process.kill('SIGKILL'))),
      );
      watcher.close();
    }
    await bot.stop('SIGKILL');
    if (isHeld) rmSync(draft);
    if (journals().length > 1) killedCompacting++;
    reported = Math.max(reported, ...peer.lines.all.map(score));
  }
  expect(killedCompacting).toBeGreaterThan(0);
  expect(reported).toBeGreaterThan(8);
  expect(Number(/\d+/.exec((await evaluate(dir, 'sum raku')).stdout))).toBeGreaterThanOrEqual(reported);
});

test('a silent vote reaches the disk with no reply to wait for', async () => {
  const { peer, dir } = await scriptedBot();
  peer.say('ann', 'raku++');
  await expect.poll(() => readFileSync(fileIn(dir, /^journal/), 'utf8')).toContain('raku');
});

test('a full disk gives an error, and only what was confirmed is kept', async () => {
  const dir = folder({ 'eggnog.config.yaml': 'plugins: { points: { confirm: true } }' });
  const input = `${Array.from({ length: 60 }, (_, at) => `name${at}++\n`).join('')}sum\n`;
  // A limit on file size fails a write just as a full disk does, half-way through a line.
  const { stdout } = await runToEnd(
    'sh',
    ['-c', `trap '' XFSZ; ulimit -f 4; exec "$0" "$1" eval --json`, process.execPath, CLI],
    { cwd: dir, input },
  );
  const results = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const confirmed = results.slice(0, -1).filter(({ ok }) => ok).length;
  expect(confirmed).toBeGreaterThan(0);
  expect(results.at(-2)).toEqual({ ok: false, error: 'I could not save that: writing to my disk failed.' });
  expect(results.at(-1).lines).toEqual([`Total points: ${confirmed}`]);
  expect(await evaluate(dir, 'sum')).toEqual({ code: 0, stdout: `Total points: ${confirmed}\n`, stderr: '' });
});

describe('damage', () => {
  async function voted() {
    const dir = folder();
    const bot = await testBot({ plugins: ['points'], config: { stateDir: stateOf(dir) } });
    await bot.say('raku++', { network: 'console' });
    await bot.stop();
    return dir;
  }

  test('a torn tail is dropped with one warning', async () => {
    const dir = await voted();
    appendFileSync(fileIn(dir, /^journal/), '[[["points","scores","console"],"raku",{"na');
    expect((await evaluate(dir, 'raku++')).stderr).toContain('Dropped a torn tail');
    expect(await evaluate(dir, 'sum')).toEqual({ code: 0, stdout: 'Total points: 2\n', stderr: '' });
  });

  test.each([
    ['an empty snapshot', /^state/, () => '', 'is damaged'],
    ['a truncated snapshot', /^state/, (text) => text.slice(0, -9), 'is damaged'],
    ['a snapshot of another shape', /^state/, () => '{"format":1}', 'is damaged'],
    ['a newer snapshot', /^state/, (text) => text.replace('"format":1', '"format":2'), 'from a newer Eggnog'],
    ['a newer journal', /^journal/, () => '{"format":2}\n', 'from a newer Eggnog'],
    ['a journal that was overwritten', /^journal/, () => 'something\nelse\n', 'is damaged at line 1'],
    ['a journal with a hole', /^journal/, (text) => `${text}garbage\n[]\n`, 'is damaged at line 2'],
  ])('%s is named and left alone', async (_, pattern, spoil, message) => {
    const dir = await voted();
    const file = fileIn(dir, pattern);
    const spoilt = spoil(readFileSync(file, 'utf8'));
    writeFileSync(file, spoilt);
    const { code, stderr } = await evaluate(dir, 'raku++');
    expect([code, readFileSync(file, 'utf8')]).toEqual([1, spoilt]);
    for (const part of [file, message, 'backup']) expect(stderr).toContain(part);
  });
});

test('state in format 1 opens whole', async () => {
  const row = (points: number) => `{"name":"Raku","categories":[["main",${points}]]}`;
  const dir = folder({
    'data/state/state.json': `{"format":1,"journal":3,"tables":[{"path":["points","scores","console"],"rows":[["raku",${row(1)}],["gone",${row(9)}]]}]}`,
    'data/state/journal-2.jsonl': `{"format":1}\n[[["points","scores","console"],"outdated",${row(5)}]]\n`,
    'data/state/journal-3.jsonl': `{"format":1}\n[[["points","scores","console"],"raku",${row(2)}]]\n`,
    'data/state/journal-4.jsonl': '{"format":1}\n[[["points","scores","console"],"gone"]]\n',
  });
  expect((await evaluate(dir, 'scores')).stdout).toBe('« Raku » points: main: 2\n');
});

describe('beside a running bot', () => {
  test.each(['state', `${'deep/'.repeat(30)}state`])('a second one is refused (%#)', async (stateDir) => {
    const { dir, server } = await scriptedBot({ config: { stateDir } });
    expect(await eggnog([], { cwd: dir })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Another Eggnog is running'),
    });
    expect(server.peers).toHaveLength(1);
  });

  test('eval works on a copy, and says so only if it writes', async () => {
    const { peer, dir } = await scriptedBot();
    peer.say('ann', 'raku++');
    await peer.drain();
    expect(await evaluate(dir, 'sum')).toEqual({ code: 0, stdout: 'Total points: 1\n', stderr: '' });
    expect((await evaluate(dir, 'resetscore raku')).stderr).toContain('a copy of its state');
    expect((await evaluate(dir, 'sum')).stdout).toBe('Total points: 1\n');
  });

  test('its files are private to its user', async () => {
    const before = process.umask(0);
    onTestFinished(() => void process.umask(before));
    const { peer, dir } = await scriptedBot();
    peer.say('ann', 'raku++');
    await peer.drain();
    const paths = ['', ...readdirSync(stateOf(dir))].map((name) => join(stateOf(dir), name));
    expect(paths.map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600, 0o600, 0o600]);
  });
});
