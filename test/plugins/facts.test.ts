import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const factsBot = () => testBot({ plugins: ['facts', 'alias', 'stages'] });
const op = { nick: 'olga', role: 'op' } as const;

test('a fact answers as a command, on its network, until it is forgotten', async () => {
  const bot = await factsBot();
  await bot.run('learn !Café=try ps | grep x = y');
  await bot.restart();
  expect(await bot.say('!CAFÉ', { nick: 'bob' })).toEqual(['bob, try ps | grep x = y']);
  expect(await bot.say('!café', { network: 'other' })).toEqual([]);
  expect(await bot.run('café | count')).toEqual(['1']);
  expect(await bot.run('learn café = closed')).toEqual(['Changed café. It was: try ps | grep x = y']);
  await expect(bot.run('forget cafés')).rejects.toThrow('There is no fact "cafés". Did you mean café?');
  await bot.run('forget café');
  expect(await bot.say('!café')).toEqual([]);
});

test('lists facts, and learns piped lines', async () => {
  const bot = await factsBot();
  await bot.run('sort b a | learn letters =');
  await bot.run('learn constructor = an ordinary name');
  expect(await bot.run('letters')).toEqual(['a', 'b']);
  expect(await bot.run('facts')).toEqual(['constructor', 'letters']);
  expect(await bot.run('facts LET')).toEqual(['letters']);
});

test.each([
  ['learn help = x', '"help" is already a command, from the plugin basics.'],
  ['learn Forget = x', '"forget" is already a command, from the plugin facts.'],
  ['learn hi = x', '"hi" is already a command, from the plugin alias.'],
  ['learn 42 = x', '"42" cannot be a name.'],
  ['learn s/a/b/ = x', 'cannot be a name.'],
  ['learn two words = x', 'needs a name, = and a text.'],
  ['learn empty =', 'needs a name, = and a text.'],
])('refuses %s', async (line, message) => {
  const bot = await factsBot();
  await bot.run('alias hi = echo hi');
  await expect(bot.run(line)).rejects.toThrow(message);
});

test("a locked fact is the operators' alone", async () => {
  const bot = await factsBot();
  await bot.run('learn rules = be kind');
  await expect(bot.run('lock rules')).rejects.toThrow('Only channel operators');
  await bot.run('lock rules', op);
  await bot.run('learn rules = be very kind', op);
  for (const line of ['learn rules = none', 'forget rules']) await expect(bot.run(line)).rejects.toThrow('is locked');
  await bot.run('unlock rules', op);
  expect(await bot.run('forget rules')).toEqual(['Forgot rules.']);
});

test('the limit holds under a new nick, and still lets a fact be changed', async () => {
  const bot = await factsBot();
  const as = (nick: string) => ({ nick, userId: 'same@host' });
  await Promise.all(Array.from({ length: 200 }, (_, at) => bot.run(`learn f${at} = x`, as(`ann${at}`))));
  await expect(bot.run('learn extra = x', as('new'))).rejects.toThrow('You have 200 facts, which is the limit.');
  expect(await bot.run('learn f1 = y', as('new'))).toEqual(['Changed f1. It was: x']);
});
