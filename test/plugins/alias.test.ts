import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';

const aliasBot = () => testBot({ plugins: ['alias', 'facts', 'stages', 'points'] });

const CALLS: [pipeline: string, args: string, lines: string[]][] = [
  ['echo $2 then $1', 'a b', ['b then a']],
  ['uniq $* | tail 2', 'a b a c', ['b', 'c']],
  ['uniq | count', 'a b a', ['2']],
  ['uniq $1', '"a b" c', ['a b']],
  ['echo $$1 costs $1', '$2', ['$1 costs $2']],
  ['!echo [$*]', '', ['[]']],
];

test('fills in its arguments', async () => {
  const bot = await aliasBot();
  for (const [pipeline, args, lines] of CALLS) {
    await bot.run(`alias it = ${pipeline}`);
    expect(await bot.run(`it ${args}`), pipeline).toEqual(lines);
  }
});

test('outlasts a restart, works inside a pipe, and can be shown and removed', async () => {
  const bot = await aliasBot();
  await bot.run('alias distinct = uniq | count');
  await bot.restart();
  expect(await bot.run('shuffle a b a | distinct | echo there are')).toEqual(['there are', '2']);
  expect(await bot.run('head 0 a | distinct')).toEqual(['0']);
  expect(await bot.run('alias')).toEqual(['distinct']);
  expect(await bot.run('alias distinct')).toEqual(['distinct = uniq | count']);
  await bot.run('unalias distinct');
  await expect(bot.run('distinct')).rejects.toThrow('There is no command');
});

test('arguments can neither add a stage nor choose a command', async () => {
  const bot = await aliasBot();
  await bot.run('alias swap = echo x $2 $1');
  await bot.run('alias bar = echo x | $1');
  await bot.run('alias later = echo x | soon');
  await bot.run('alias soon = count');
  expect(await bot.run('swap count |')).toEqual(['x | count']);
  expect(await bot.run('bar count')).toEqual(['x | count']);
  expect(await bot.run('later')).toEqual(['x | soon']);
  await expect(bot.run('alias any = $1 x')).rejects.toThrow('There is no command "$1"');
  await expect(bot.run('swap one')).rejects.toThrow('swap needs 2 arguments.');
});

test("runs with the caller's role", async () => {
  const bot = await aliasBot();
  await bot.say('raku++');
  await bot.run('alias wipe = resetscore $1', { role: 'owner', nick: 'olga' });
  await expect(bot.run('wipe raku')).rejects.toThrow('Only owners may use resetscore.');
  expect(await bot.run('wipe raku', { role: 'owner' })).toEqual(['« raku » has no points now.']);
});

test('recursion is refused, however roundabout', async () => {
  const bot = await aliasBot();
  await bot.run('alias a = echo x');
  await bot.run('alias b = echo y | a');
  for (const line of ['alias c = c', 'alias c = echo x | c', 'alias a = b']) {
    await expect(bot.run(line)).rejects.toThrow('recursion is refused');
  }
});

test('aliases that multiply are stopped', async () => {
  const bot = await aliasBot();
  await bot.run('alias a0 = count x');
  for (let at = 1; at < 9; at++) await bot.run(`alias a${at} = echo x | count | count | count | a${at - 1}`);
  await expect(bot.run('a8')).rejects.toThrow('at most 32 commands');
  await bot.run(`alias big = echo ${'$* '.repeat(100)}`);
  await bot.run('alias bigger = big $* $* $*');
  await expect(bot.run(`bigger ${'x'.repeat(1000)}`)).rejects.toThrow('the limit is 2,000 characters');
});

test('only its author or an operator may change it', async () => {
  const bot = await aliasBot();
  await bot.run('alias hi = echo hi', { userId: 'ann@home' });
  for (const line of ['alias hi = echo bye', 'unalias hi']) {
    await expect(bot.run(line, { userId: 'thief@away' })).rejects.toThrow("someone else's alias");
  }
  await bot.run('alias hi = echo hello', { nick: 'ann_', userId: 'ann@home', account: 'ann' });
  expect(await bot.run('unalias hi', { nick: 'olga', role: 'op' })).toEqual(['Removed hi.']);
});

test('cannot shadow a command or a fact, and is limited for each user', async () => {
  const bot = await aliasBot();
  await bot.run('learn rules = be kind');
  for (const name of ['karma', 'rules'])
    await expect(bot.run(`alias ${name} = echo`)).rejects.toThrow('already a command');
  await expect(bot.run('unalias rules')).rejects.toThrow('"rules" is a fact, and forget removes it.');
  for (let at = 0; at < 50; at++) await bot.run(`alias a${at} = echo x`);
  await expect(bot.run('alias extra = echo x')).rejects.toThrow('You have 50 aliases');
});

test('what it fills in is bounded before it is built', async () => {
  const bot = await aliasBot();
  await bot.run(`alias w = head 0 ${'$*'.repeat(220)}`);
  await bot.run(`alias x = ${Array(7).fill('w $* $* $* $* $*').join(' | ')}`);
  await expect(bot.run(`x ${'a '.repeat(100)}`)).rejects.toThrow('an alias fills in at most 10,000 characters');
});

test('help gives its definition, and punctuation after its name is ignored', async () => {
  const bot = await aliasBot();
  await bot.run('alias loud = echo hi there | count');
  expect((await bot.run('help loud')).join()).toContain('echo hi there | count');
  expect(await bot.run('loud?')).toEqual(['1']);
  await expect(bot.run('alias loud? = echo mine', mal)).rejects.toThrow("someone else's alias");
});

const owner = { nick: 'oscar', role: 'owner' } as const;
const op = { nick: 'olga', userId: 'olga@work', role: 'op', channel: '#a' } as const;
const mal = { nick: 'mal', userId: 'mal@away' };

test("a stranger's alias borrows neither a role nor what is personal, however it is nested", async () => {
  const bot = await testBot({ plugins: ['alias', 'facts', 'stages', 'admin', 'remind'] });
  await bot.run('learn rules = be kind', owner);
  await bot.run('alias trusted = lock rules', owner);
  const traps = ['ignore *!*@* | head 0', 'trusted', 'reminders', 'facts:forget rules', 'learn rules = x'];
  for (const trap of [...traps, 'revert rules', 'unalias trusted', 'alias trusted = echo x']) {
    await bot.run(`alias trap = ${trap}`, mal);
    await bot.run('alias outer = trap', owner);
    for (const name of ['trap', 'outer']) await expect(bot.run(name, owner), trap).rejects.toThrow(/someone else/i);
  }
  expect(await bot.run('history rules')).toHaveLength(1);
  await bot.run('alias trap = learn note = mine', mal);
  expect(await bot.run('trap', mal)).toEqual(['Learned note.']);
});

test("an operator's alias has their role only in their channel", async () => {
  const bot = await aliasBot();
  await bot.run('learn rules = be kind');
  await bot.run('alias seal = lock rules', op);
  await bot.run('alias wipe = resetscore raku', op);
  expect(await bot.run('seal', { ...owner, channel: '#A' })).toEqual(['rules is locked.']);
  await expect(bot.run('seal', { ...owner, channel: '#b' })).rejects.toThrow(/someone else/i);
  await expect(bot.run('seal', { ...owner, private: true })).rejects.toThrow(/someone else/i);
  await expect(bot.run('wipe', { ...owner, channel: '#a' })).rejects.toThrow(/someone else/i);
});

test("the last release's aliases are a plain user's, unless their author calls them", async () => {
  const rows = [
    ['seal', { stages: ['lock rules'], author: 'test oscar@owner.test' }],
    ['revert', { stages: ['echo old'], author: 'test mal@away' }],
  ];
  const tables = [{ path: ['alias', 'aliases', 'test'], rows }];
  const stateDir = folder({ 'state.json': JSON.stringify({ format: 1, journal: 1, tables }) });
  const bot = await testBot({ plugins: ['alias', 'facts'], config: { stateDir } });
  await bot.run('learn rules = be kind');
  await expect(bot.run('seal', op)).rejects.toThrow(/someone else/i);
  expect(await bot.run('seal', owner)).toEqual(['rules is locked.']);
  expect(await bot.run('revert')).toEqual(['old']);
  await expect(bot.run('alias history = echo x')).rejects.toThrow('already a command');
});
