import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

test('uptime leaves zero units out', async () => {
  const bot = await testBot({ plugins: [] });
  await bot.advance((15 * 86_400 + 5 * 60 + 8) * 1000);
  expect(await bot.run('uptime')).toEqual(["I've been alive for 2 weeks 1 day 5 minutes 8 seconds."]);
});

test('help alone is one line, and every command fits one page', async () => {
  const bot = await testBot();
  expect(await bot.say('!help')).toEqual([expect.stringMatching(/^ann, Try !tell <nick> <text>, .*!help commands/)]);
  for (const { name } of bot.info.plugins().flatMap((plugin) => [plugin, ...plugin.commands])) {
    expect((await bot.say(`!help ${name}`)).join()).not.toMatch(/\(!more\)|There is no/);
  }
});

test('help offers only what works here, and lists puzzles apart', async () => {
  const bot = await testBot();
  await bot.run('disable tell', { role: 'op' });
  expect((await bot.run('help')).join()).not.toContain('tell');
  expect(await bot.run('help', { private: true })).toEqual([expect.stringMatching(/^Try tell <nick>/)]);
  const list = async (name) => (await bot.run(`help ${name}`))[0].split(', ');
  const where = async (command) => {
    const lists = ['commands', 'puzzles', 'operators'];
    return (await Promise.all(lists.map(list))).flatMap((names, at) => (names.includes(command) ? lists[at] : []));
  };
  expect([await where('calc'), await where('pathsum'), await where('purge')]).toEqual([
    ['commands'],
    ['puzzles'],
    ['operators'],
  ]);
});

test('help comes from the declarations', async () => {
  const bot = await testBot({ plugins: ['points'] });
  expect(await bot.run('help !TOP')).toEqual([
    'top [n] — Rank the names with the most points',
    'Example: top 2',
    'Limits: n: 1 to 1,000',
  ]);
  expect(await bot.run('help points')).toContain('Commands: scores, sum, top, bottom, resetscore');
  expect(await bot.run('which karma')).toEqual(['points']);
  await expect(bot.run('help scroes')).rejects.toThrow('Did you mean scores?');
});

test('echo gives text as typed, and with fallback whatever is no command', async () => {
  const bot = await testBot({ options: { basics: { fallback: true } } });
  expect(await bot.run(`ECHO don't   "stop --now`)).toEqual([`don't   "stop --now`]);
  expect(await bot.say('eggnog: how are you doing')).toEqual(['ann, how are you doing']);
  expect(await bot.say('how are you doing')).toEqual([]);
});

test('help leads with the commands that were added, and says when one is off', async () => {
  const run = () => 'ok';
  const commands = {
    'quote add': { summary: 'Add one', run },
    seen: { summary: '', run },
    wipe: { summary: '', role: 'op', run },
  };
  const bot = await testBot({ plugins: ['admin', 'seen', 'tell', { name: 'book', commands }] });
  expect(await bot.run('help')).toEqual([expect.stringMatching(/^Try !quote, !seen, !tell <nick> <text>\. /)]);
  await bot.run('disable book', { role: 'op' });
  expect(await bot.run('help quote add')).toEqual(['quote add — Add one', 'Switched off here']);
});

test('a fact cannot hide the help on a plugin or a list', async () => {
  const bot = await testBot({ plugins: ['facts', 'points'] });
  for (const [topic, help] of [
    ['commands', 'echo, facts'],
    ['points', 'Commands: scores'],
  ]) {
    await bot.run(`learn ${topic} = lol`);
    expect((await bot.run(`help ${topic}`)).join()).toMatch(new RegExp(`${help}.* = lol`));
  }
});
