import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const sedBot = () => testBot({ plugins: ['sed'] });

test("corrects the speaker's latest matching line, and builds on the correction", async () => {
  const bot = await sedBot();
  for (const line of ['teh first', 'Teh cat and teh dog', 'unrelated']) await bot.say(line);
  await bot.say('teh other', { nick: 'bob' });
  expect(await bot.say('s/teh/the/gi')).toEqual(['ann, you meant: the cat and the dog']);
  expect(await bot.say('!s/dog/fox')).toEqual(['ann, you meant: the cat and the fox']);
  expect(await bot.say('eggnog: s/teh/the/')).toEqual(['ann, you meant: the first']);
});

test('an action stays one, and any delimiter may be addressed', async () => {
  const bot = await sedBot();
  await bot.act('looks in /usr');
  expect(await bot.say('s|/usr|/opt|')).toEqual(['ann, you meant: * ann looks in /opt']);
  expect(await bot.say('!s#^looks#digs#')).toEqual(['ann, you meant: * ann digs in /opt']);
});

test('lines stay in their place, and only someone who asks hears of a miss', async () => {
  const bot = await sedBot();
  await bot.say('secret', { channel: '#other' });
  await bot.say('secret', { private: true });
  expect(await bot.say('s/secret/x/')).toEqual([]);
  expect(await bot.say('!s/secret/x/')).toEqual(['ann, None of your last 10 lines here matches "secret".']);
  expect(await bot.say('s/s/S/', { private: true, userId: 'thief@away' })).toEqual([expect.stringMatching(/^None/)]);
  expect(await bot.say('s/s/S/', { private: true })).toEqual(['you meant: Secret']);
});

test('lines from channels outlast a restart, and private ones do not', async () => {
  const bot = await sedBot();
  for (const where of [{}, { private: true }]) await bot.say('teh end', where);
  await bot.restart();
  expect(await bot.say('s/teh/the/')).toEqual(['ann, you meant: the end']);
  expect(await bot.say('s/teh/the/', { private: true })).toEqual([expect.stringMatching(/^None/)]);
});

test('a pattern that never ends holds nobody up', async () => {
  const bot = await sedBot();
  await bot.say(`${'a'.repeat(300)}!`);
  const stuck = bot.say('s/(a+)+$/x/');
  expect(await Promise.race([stuck, bot.say('!echo alive', { nick: 'bob' })])).toEqual(['bob, alive']);
  expect(await stuck).toEqual(['ann, That took too long: the time limit is 1 second.']);
});

test('a correction cannot grow without end', async () => {
  const bot = await sedBot();
  await bot.say('a'.repeat(300));
  expect(await bot.say('s/a/aaaa/g')).toEqual(['ann, That makes the line too long: the limit is 1,000 characters.']);
});

test('rewrites piped lines', async () => {
  const bot = await sedBot();
  expect(await bot.run('sed s/a b/c/', { input: ['a b', 'b a'] })).toEqual(['c', 'b a']);
  expect(await bot.run('sed s/^a/b/', { input: ['a', 'x^a'] })).toEqual(['b', 'x^a']);
  expect(await bot.run('sed s/$5/$6/', { input: ['$5', 'x'] })).toEqual(['$6', 'x']);
  await expect(bot.run('sed s/a/b/x', { input: ['a'] })).rejects.toThrow('"s/a/b/x" is not a substitution');
});
