import { arg, block, command, definePlugin, isBy, signatureOf, table } from 'eggnog-bot';
import { describe, expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const owner = { nick: 'olga', role: 'owner' } as const;
const mallory = { nick: 'mallory', userId: 'm@evil.example' };

describe('what another wrote', () => {
  test("cannot use the owner's role, and the log says who tried what", async () => {
    const bot = await testBot();
    await bot.run('alias hush = ignore *!*@* | head 0', { ...mallory, private: true });
    await bot.run('alias docs = hush | echo https://example.org', { ...mallory, private: true });
    await expect(bot.run('docs', owner)).rejects.toThrow("hush is someone else's, so it may not run ignore");
    expect(await bot.run('ignore', owner)).toEqual(['Nobody is ignored.']);
    expect(bot.logs.map(({ level, text }) => `${level} ${text}`)).toEqual([
      'warn Use of ignore by olga!olga@owner.test in #test on test, through docs, hush was refused: someone else wrote it.',
      'info Use of ignore by olga!olga@owner.test in #test on test.',
    ]);
  });

  test.each(['reminders | tell mallory', 'more', 'alias x = ignore *!*@*', 'admin:ignore *!*@*', 'grant account:m'])(
    'cannot run %s',
    async (body) => {
      const bot = await testBot();
      await bot.run(`alias trap = ${body}`, mallory);
      await bot.run('alias mine = trap', owner);
      await expect(bot.run('mine', owner)).rejects.toThrow("someone else's");
    },
  );

  test("has its author's role in a command that only looks at the role", async () => {
    const whoami = { name: 'whoami', commands: { whoami: { summary: '', run: (_, { role }) => role } } };
    const bot = await testBot({ plugins: ['alias', whoami] });
    await bot.run('alias plain = whoami', mallory);
    await bot.run('alias ops = whoami', { nick: 'otto', role: 'op' });
    await bot.run('alias owners = whoami', owner);
    const roles = await Promise.all([bot.run('plain', owner), bot.run('ops', owner), bot.run('owners', mallory)]);
    expect(roles.flat()).toEqual(['user', 'op', 'user']);
  });
});

describe('a line in a channel', () => {
  const shout = { name: 'shout', commands: { shout: { summary: '', run: ({ text }) => block(text.split(' / ')) } } };

  test.each([
    '!op mallory',
    '.kickban ann',
    'otherbot: quit',
    'otherbot:quit',
    '@@run rm',
    '> length [1..]',
    '!8ball',
    '\u200b!op mallory',
    '\x01!op mallory',
    'rival, quit',
    'rival quit',
  ])('never opens with %j', async (text) => {
    const bot = await testBot({ plugins: [shout] });
    await bot.join({ nick: 'rival' });
    expect(await bot.say(`!shout +--+ / ${text}`)).toEqual(['│ +--+', `│ ${text}`]);
    expect(await bot.say(`shout ${text}`, { private: true })).toEqual([text]);
  });

  test.each(['+--+--+', '| a | b |', '-5 degrees', 'https://example.org', '12:30 lunch', '[repo] pushed', 'Oh, well'])(
    'may open with %j',
    async (text) => expect(await (await testBot({ plugins: [shout] })).say(`!shout ${text}`)).toEqual([text]),
  );

  test('does not where a long line is cut, or on a later page', async () => {
    const bot = await testBot({ plugins: [shout] });
    const lines = await bot.say(`!shout ${'x'.repeat(398)} !op mallory`);
    lines.push(...(await bot.say(`!shout ${'a / '.repeat(14)}!op mallory`)));
    for (let page = 0; page < 5; page++) lines.push(...(await bot.say('!more')));
    expect(lines.filter((line) => line.includes('!op'))).toEqual([expect.stringMatching(/^│ /), '│ !op mallory']);
  });

  test("does not through a refusal, for someone behind a bridge who takes a bot's name", async () => {
    const bot = await testBot({ plugins: ['alias'] });
    await bot.join({ nick: 'rival' });
    await bot.run('alias quit = echo $1');
    expect(await bot.say('!quit', { nick: 'rival', isRelayed: true })).toEqual([
      expect.stringMatching(/^│ rival, quit/),
    ]);
  });

  test('does not through wrap', async () =>
    expect(await (await testBot()).say('!wrap !op mallory')).toEqual(['│ !op mallory']));
});

describe('one line', () => {
  const bulk = definePlugin({
    name: 'bulk',
    commands: {
      bulk: command({ summary: '', args: { n: arg.integer() }, run: ({ n }) => 'x'.repeat(n) }),
      size: command({ summary: '', args: { lines: arg.lines() }, run: ({ lines }) => String(lines.join('').length) }),
    },
  });

  test('cannot pile up combining marks', async () => {
    const bot = await testBot();
    const grow = ` | sed s/.+/${'$&'.repeat(50)}/`;
    await expect(bot.run(`echo \u0301\u0323${grow.repeat(3)} | scores`)).rejects.toThrow('too many combining marks');
    await bot.run('alias pile = scores $1$1$1');
    await expect(bot.run(`pile ${'\u0301\u0323'.repeat(100)}`)).rejects.toThrow('too many combining marks');
    expect(await bot.run(`echo e${'\u0301'.repeat(255)}`)).toHaveLength(1);
  });

  test('cannot expand without end', async () => {
    const bot = await testBot();
    await bot.run(`alias w = head 0 ${'$*'.repeat(220)}`);
    await bot.run(`alias x = ${Array(7).fill('w $* $* $* $* $*').join(' | ')}`);
    await expect(bot.run(`x ${'ab '.repeat(100)}`)).rejects.toThrow(/limit|at most/);
  });

  test('may be the longest pipe of the largest results, but not several of them', async () => {
    const bot = await testBot({ plugins: [bulk, 'alias'], config: { rateLimit: {} } });
    expect(await bot.run(`bulk 4000000${' | echo'.repeat(6)} | size`)).toEqual(['4000000']);
    await expect(bot.run('echo hi')).rejects.toThrow('Slow down');
    await bot.run(`alias pass = echo${' | echo'.repeat(7)}`, { nick: 'bob' });
    await expect(bot.run('bulk 4000000 | pass | pass', { nick: 'bob' })).rejects.toThrow('too much work');
  });
});

describe('the rate limit', () => {
  const answered = async (bot, people) => {
    const replies = [];
    for (const who of people) replies.push(...(await bot.say('!echo hi', who)));
    return replies.map((reply) => reply.replace(/^\w+, /, '').split('.')[0]);
  };

  test.each([(n) => `u${n}@evil.example`, (n) => `u@2001:db8:0:1::${n}`])(
    'gives a host four shares (%#)',
    async (id) => {
      const bot = await testBot({ plugins: [], config: { rateLimit: { commands: 1 } } });
      const crowd = Array.from({ length: 10 }, (_, n) => ({ nick: `n${n}`, userId: id(n) }));
      expect(await answered(bot, crowd)).toEqual([
        ...Array(4).fill('hi'),
        'Slow down: the limit for your host is 4 commands in 60 seconds',
      ]);
      const spared = [
        { userId: id(20), account: 'ann' },
        { userId: id(21), role: 'op' },
        { userId: 'u@2001:db8:0:2::1' },
      ];
      expect(await answered(bot, spared)).toEqual(['hi', 'hi', 'hi']);
    },
  );

  test('follows an account from host to host', async () => {
    const bot = await testBot({ plugins: [], config: { rateLimit: { commands: 1 } } });
    const moving = ['a@one', 'a@two'].map((userId) => ({ userId, account: 'ann' }));
    expect(await answered(bot, moving)).toEqual(['hi', 'Slow down: the limit is 1 command in 60 seconds']);
  });
});

describe('purge', () => {
  const notes = definePlugin({
    name: 'notes',
    store: { notes: table<ReturnType<typeof signatureOf>>() },
    commands: {
      note: command({ summary: '', run: ({ text }, ctx) => ctx.store.notes.set(text, signatureOf(ctx)) }),
      mine: command({
        summary: '',
        run: (_, ctx) => [...ctx.store.notes.entries()].flatMap(([text, by]) => (isBy(by, ctx) ? text : [])),
      }),
    },
    purge(isTheirs, { store }) {
      const theirs = [...store.notes.entries()].filter(([, by]) => isTheirs(by));
      for (const [text] of theirs) store.notes.delete(text);
      return theirs.length > 0 ? `${theirs.length} notes` : undefined;
    },
  });

  test.each([
    ['*!*@evil.example', {}],
    ['mallory!m@EVIL.example', { account: 'mal' }],
    ['account:MAL', { account: 'mal' }],
  ])('%s removes what that person left, and nothing else', async (pattern, login) => {
    const bot = await testBot({ plugins: ['admin', 'facts', 'alias', 'tell', 'remind', 'gifts', notes] });
    const vandal = { ...mallory, ...login };
    for (const line of ['learn docs = good', 'note kept']) await bot.run(line);
    const damage = ['learn docs = bad', 'alias x = echo', 'tell bob boo', 'remind in 1h boo', 'wish coal', 'note boo'];
    for (const line of damage) await bot.run(line, vandal);
    const [report] = await bot.run(`purge ${pattern}`, owner);
    for (const part of ['fact', 'alias', 'message', 'reminder', 'wish', '1 notes']) expect(report).toContain(part);
    await bot.restart();
    expect([await bot.run('docs'), await bot.run('mine'), await bot.run('mine', vandal)]).toEqual([
      ['good'],
      ['kept'],
      [],
    ]);
    expect([...(await bot.say('hi', { nick: 'bob' })), ...(await bot.advance(7_200_000))]).toEqual([]);
  });

  test.each(['mallory', '*!*@*', 'mallory!m@*.*'])('refuses %s, which could be anyone', async (pattern) =>
    expect((await testBot({ plugins: ['admin'] })).run(`purge ${pattern}`, owner)).rejects.toThrow('Anyone can take'),
  );
});
