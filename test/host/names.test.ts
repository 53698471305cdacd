import { arg, command, definePlugin, table } from 'eggnog-bot';
import { createTestBot } from 'eggnog-bot/testing';
import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';

const answering = (name, commands) => ({
  name,
  commands: Object.fromEntries(commands.map((one) => [one, { summary: '', run: () => `${name}'s ${one}` }])),
});

test('an added plugin wins a command, one log line says so, and plugin:command reaches either', async () => {
  const bot = await testBot({ plugins: [answering('mine', ['echo'])] });
  expect([await bot.run('echo x'), await bot.run('Mine:echo')]).toEqual([["mine's echo"], ["mine's echo"]]);
  expect(await bot.run('uptime | basics:echo')).toEqual([expect.stringContaining('alive')]);
  expect(bot.logs.map(({ text }) => text)).toEqual([expect.stringContaining('mine takes the command echo')]);
});

test('two added plugins that clash are an error', () =>
  expect(createTestBot({ plugins: [answering('one', ['x']), answering('two', ['x y'])] })).rejects.toThrow(
    'Plugin two: one has the command x already. Rename yours, or add "one: false"',
  ));

test('without drops single commands, and names a slip', async () => {
  const bot = await testBot({ options: { solvers: { without: ['temp'] } } });
  await expect(bot.run('temp 5C')).rejects.toThrow('There is no command');
  expect(bot.info.command('calc')).toBeDefined();
  expect(await bot.run('learn temp = mild')).toEqual(['Learned temp.']);
  await expect(createTestBot({ options: { solvers: { without: ['tempp'] } } })).rejects.toThrow('Did you mean temp?');
});

test('an option for a built-in that has none is warned of', async () => {
  const bot = await testBot({ options: { braces: { widht: 3 } } });
  expect(bot.logs).toEqual([expect.objectContaining({ level: 'warn', text: expect.stringContaining('braces.widht') })]);
});

test("a key that names someone's own package goes on naming it", async () => {
  const dir = folder({
    'node_modules/feeds/package.json': '{ "name": "feeds", "type": "module", "main": "main.js" }',
    'node_modules/feeds/main.js': `export default { name: 'feeds', commands: { fed: { summary: '', run: () => 'mine' } } };`,
  });
  expect(await (await testBot({ dir, plugins: ['feeds'] })).run('fed')).toEqual(['mine']);
});

test.each([
  ['the added one first', ['added', 'built-in', 'added', 'built-in'], ['1', 'main: 1', '2', 'main: 2']],
  ['the built-in first', ['built-in', 'added', 'built-in', 'added'], ['main: 1', '1', 'main: 2', '2']],
])('a built-in and an added plugin of one name keep their state apart, with %s', async (_, order, counts) => {
  const dir = folder({
    'points.mjs': `import { table } from 'eggnog-bot';
      export default { name: 'points', store: { scores: table() }, commands: { scores: { summary: '', run(_, { store }) {
        const scores = store.scores.within('test');
        scores.set('raku', (scores.get('raku') ?? 0) + 1);
        return String(scores.get('raku'));
      } } } };`,
  });
  const seen = [];
  for (const kind of order) {
    const plugins = kind === 'added' ? { './points.mjs': {} } : {};
    const bot = await testBot({ dir, options: plugins, config: { stateDir: 'state' } });
    await bot.say('raku++');
    seen.push((await bot.run('scores raku')).join().replace(/.*points: /, ''));
    await bot.stop();
  }
  expect(seen).toEqual(counts);
});

const book = definePlugin({
  name: 'book',
  store: { quotes: table<string>() },
  commands: {
    'quote add': command({
      summary: 'Add one',
      args: { text: arg.text() },
      keepsPipes: true,
      run: ({ text }) => `+${text}`,
    }),
    'quote wipe': command({ summary: 'Remove all', role: 'op', run: () => 'wiped' }),
    '8ball': command({ summary: 'Decide', run: ({ text }) => `yes ${text}`.trim() }),
  },
});

test('subcommands have their own arguments, role and help', async () => {
  const bot = await testBot({ plugins: [book] });
  expect(await bot.run('QUOTE Add a | echo b')).toEqual(['+a | echo b']);
  expect(await bot.run('echo a | quote add')).toEqual(['+a']);
  await expect(bot.run('quote add')).rejects.toThrow('text is missing. Usage: quote add <text>');
  await expect(bot.run('quote wipe')).rejects.toThrow('Only channel operators and owners may use quote wipe.');
  await expect(bot.run('quote ad x')).rejects.toThrow('Usage: quote <add|wipe>');
  expect(await bot.run('help quote wipe')).toEqual(['quote wipe — Remove all', 'For operators and owners']);
  expect(await bot.run('which quote add')).toEqual(['book']);
  expect(await bot.run('help quote')).toEqual(['quote <add|wipe>', 'See also: quote add, quote wipe']);
});

test('a name may start with a digit, and a number after a bar is still no pipe', async () => {
  const bot = await testBot({ plugins: [book] });
  expect([await bot.run('echo rain | 8ball'), await bot.run('echo 1 | 2 3')]).toEqual([['yes rain'], ['1 | 2 3']]);
});

test("a stranger's names from before a plugin was on keep answering, but never take an operator's order", async () => {
  const start = { dir: folder(), config: { stateDir: 'state' } };
  const before = await testBot({ ...start, options: { admin: false } });
  for (const line of ['alias kick = echo boots $1', 'alias say = echo said $*', 'learn purge = a film'])
    await before.run(line);
  await before.stop();

  const bot = await testBot({ ...start, options: { moderation: {} } });
  const owner = { nick: 'olga', role: 'owner' } as const;
  await bot.join({ nick: 'bob' });
  expect(await bot.run('kick bob')).toEqual(['boots bob']);
  expect(await bot.run('alias:kick bob', owner)).toEqual(['boots bob']);
  expect([await bot.run('purge', owner), await bot.run('say cheese', owner)]).toEqual([['a film'], ['said cheese']]);
  expect(await bot.run('help kick')).toContain('See also: moderation:kick');
  expect(bot.room().member('bob')).toBeDefined();
  await bot.run('kick bob', { nick: 'otto', role: 'op' });
  expect(bot.room().member('bob')).toBeUndefined();
  expect(await bot.run('purge account:troll', owner)).toEqual(['Found nothing of account:troll.']);
});
