import { describe, expect, onTestFinished, test } from 'vitest';
import { folder } from '../support/bot.js';
import { connectClient } from '../support/client.js';
import { embeddedBot } from '../support/embedded.js';
import { needs } from '../support/needs.js';
import { botFolder, startEggnog } from '../support/program.js';
import { freePorts, startNgircd } from '../support/servers.js';

const HELLO = `export default {
  name: 'hello',
  commands: { hello: { summary: 'Greet whoever asks', run: (args, ctx) => \`hello \${ctx.nick}\` } },
};`;
const JOINED = /^:eggnog!\S+ JOIN :?#test/;

/** It stops with its test, as the server does. */
const botOn: typeof embeddedBot = async (...setting) => {
  const bot = await embeddedBot(...setting);
  onTestFinished(bot.stop);
  return bot;
};

describe.runIf(needs('ngircd'))('on ngircd', () => {
  test('a user chats, votes, gets a maze in private, and finds the points kept after a restart', async () => {
    const { port } = await startNgircd();
    const alice = await connectClient(port, 'alice');
    const dir = botFolder(port, { plugins: { './hello.mjs': {} } }, {}, { 'hello.mjs': HELLO });
    const bot = startEggnog(dir);
    await alice.lines.next(JOINED);

    expect(await alice.ask('#test', 'eggnog: uptime')).toMatch(/^alice, I've been alive for \d+ seconds?\.$/);
    expect(await alice.ask('#test', '!hello')).toBe('alice, hello alice');
    for (const vote of ['raku++', 'raku++', 'raku++ docs']) alice.say('#test', vote);
    alice.say('eggnog', 'maze 3 1');
    const maze = await alice.lines.until('|_ _ _|');
    expect(maze.map((line) => line.replace(/^\S+ /, '').trimEnd())).toEqual([
      'PRIVMSG alice : _ _ _',
      'PRIVMSG alice :|_ _ _|',
    ]);

    expect(await bot.stop()).toBe(0);
    expect(await alice.lines.next(' QUIT ')).toContain('Shutting down');
    startEggnog(dir);
    await alice.lines.next(JOINED);
    expect(await alice.ask('#test', '!scores raku')).toBe('alice, « raku » points: main: 2, docs: 1');
  });

  test('flags alone connect it, and --debug shows the traffic', async () => {
    const { port } = await startNgircd();
    const alice = await connectClient(port, 'alice');
    const bot = startEggnog(folder(), [
      '--server',
      `127.0.0.1:${port}`,
      '--no-tls',
      '--nick',
      'nog',
      '--channel',
      '#test',
      '--debug',
    ]);
    await alice.lines.next(/^:nog!\S+ JOIN/);
    expect(await alice.ask('#test', '@NOG echo hi', 'nog')).toBe('alice, hi');
    expect(await bot.log.next('> PRIVMSG')).toContain('> PRIVMSG #test :alice, hi');
  });

  test('it waits for a server that is down, and comes back with its channels and their keys', async () => {
    const [port] = await freePorts(1);
    const bot = startEggnog(botFolder(port, { owners: ['mask:alice!*@127.0.0.1'] }));
    await bot.log.next('ECONNREFUSED');
    const first = await startNgircd({ port });
    await bot.log.next('Joined #test');
    const alice = await connectClient(port, 'alice', ['#den']);
    alice.send('MODE #den +k sesame');
    expect(await alice.ask('eggnog', 'join #den wrong')).toMatch(/^I could not join #den: .*\+k/);
    expect(await alice.ask('eggnog', 'join #den sesame')).toBe('Joined #den.');

    bot.process.kill('SIGSTOP');
    await first.stop();
    await startNgircd({ port });
    const again = await connectClient(port, 'alice', ['#den']);
    again.send('MODE #den +k sesame');
    await again.sync();
    bot.process.kill('SIGCONT');
    await again.lines.next(/^:eggnog!\S+ JOIN :?#den/);
    expect(await again.ask('#den', '!status')).toContain('local: connected as eggnog, 2 channels');
  });

  test('with its nick taken it answers to another, and takes its own back', async () => {
    const { port } = await startNgircd();
    const holder = await connectClient(port, 'eggnog');
    const alice = await connectClient(port, 'alice');
    await botOn(port);
    await alice.lines.next(/^:eggnog_!\S+ JOIN/);
    expect(await alice.ask('#test', 'eggnog_: echo here', 'eggnog_')).toBe('alice, here');
    holder.send('NICK other');
    await alice.lines.next(/^:eggnog_!\S+ NICK :?eggnog$/);
    expect(await alice.ask('#test', 'eggnog: echo back')).toBe('alice, back');
  });

  test('a server password is sent, and never logged', async () => {
    const { port } = await startNgircd({ password: 'open-sesame' });
    const bot = startEggnog(botFolder(port, {}, { password: '${SERVER_WORD}' }), ['--debug'], {
      SERVER_WORD: 'open-sesame',
    });
    await bot.log.next('Joined #test');
    expect(bot.log.text).toContain('> PASS ***');
    expect(bot.log.text).not.toContain('sesame');
  });

  test('a configured login that the server cannot give keeps it out of the channels', async () => {
    const { port } = await startNgircd();
    const bot = await botOn(port, { network: { sasl: { account: 'eggnog', password: 'hunter22' } } });
    expect(await bot.log.next('Login failed')).toContain('neither SASL nor NickServ');
    expect(bot.log.text).not.toMatch(/> JOIN|hunter22/);
  });

  test('long text arrives whole, in lines that fit, split between characters', async () => {
    const { port } = await startNgircd();
    const alice = await connectClient(port, 'alice');
    const plugin = `export default { name: 'family', commands: { family: { summary: '', run: () => '👨‍👩‍👧'.repeat(300) } } };`;
    await botOn(port, { config: { plugins: { './family.mjs': {} } }, files: { 'family.mjs': plugin } });
    await alice.lines.next(JOINED);
    alice.say('#test', '!family');
    const pieces: string[] = [];
    while (pieces.join('').length < 300 * 8) {
      const line = await alice.reply();
      if (line.endsWith('(!more)')) alice.say('#test', '!more');
      pieces.push(line.replace(/^alice, | ?… \(!more\)$/g, ''));
    }
    for (const piece of pieces) expect(piece).toMatch(/^(👨‍👩‍👧)*$/u);
    expect(pieces.join('')).toBe('👨‍👩‍👧'.repeat(300));
    expect(Math.max(...alice.lines.all.map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(510);
  });

  test('two untagged bots that answer each other fall silent', async () => {
    const { port } = await startNgircd();
    const alice = await connectClient(port, 'alice');
    const lure = `export default { name: 'lure', commands: { lure: { summary: '', run: async (_, ctx) => void (await ctx.sendRaw(['PRIVMSG', ctx.channel, 'two: hello'])) } } };`;
    const plugins = { basics: { fallback: true }, './lure.mjs': {} };
    for (const nick of ['one', 'two']) {
      await botOn(port, {
        config: { nick, plugins, rateLimit: {} },
        network: { username: nick },
        files: { 'lure.mjs': lure },
      });
      await alice.lines.next(new RegExp(`^:${nick}!\\S+ JOIN`));
    }
    alice.say('#test', 'one: lure');
    await alice.lines.next('two, hello');
    // Each round trip through both bots gives a living loop the time to go on.
    for (let round = 0; round < 5; round++) {
      for (const nick of ['one', 'two']) {
        alice.say('#test', `${nick}: echo round`);
        await alice.lines.next('alice, round');
      }
    }
    expect(alice.lines.all.filter((line) => /:(one|two), /.test(line)).length).toBeLessThanOrEqual(8);
  });
});
