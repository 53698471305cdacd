import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CONSOLE_CHANNEL } from 'eggnog-bot';
import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const seenBot = () => testBot({ plugins: ['seen'] });

test('gives when, where and the last line, under any spelling and after a restart', async () => {
  const bot = await seenBot();
  await bot.say('first', { nick: '[Bob]' });
  await bot.say('back soon', { nick: '[Bob]' });
  await bot.restart(125 * 60_000);
  expect(await bot.run('seen {bob}?')).toEqual([
    '[Bob] was last seen in #test 2 hours 5 minutes ago: <[Bob]> back soon',
  ]);
  for (const typed of ['[bob]??', '[bob].', '[bob] lately?']) {
    expect((await bot.run(`seen ${typed}`))[0]).toContain('back soon');
  }
  await bot.act('waves', { nick: '[Bob]' });
  expect(await bot.run('seen [bob]')).toEqual(['[Bob] was last seen in #test just now: * [Bob] waves']);
});

test('a channel is neither named nor quoted anywhere else', async () => {
  const bot = await seenBot();
  await bot.say('the plan', { nick: 'bob', channel: '#secret' });
  expect(await bot.run('seen bob')).toEqual(['bob was last seen just now, in another channel.']);
  expect(await bot.run('seen bob', { channel: '#ſecret' })).toEqual([
    'bob was last seen just now, in another channel.',
  ]);
  expect(await bot.run('seen bob', { private: true })).toEqual(['bob was last seen just now, in a channel.']);
  expect(await bot.run('seen bob', { channel: '#SECRET' })).toEqual([expect.stringContaining('the plan')]);
  expect(await bot.run('seen bob', { network: 'other', channel: '#secret' })).toEqual(['I have not seen bob.']);
});

test('private lines and the console leave no trace', async () => {
  const bot = await seenBot();
  await bot.say('psst', { nick: 'bob', private: true });
  await bot.say('hello', { nick: 'bob', channel: CONSOLE_CHANNEL });
  expect(await bot.run('seen bob')).toEqual(['I have not seen bob.']);
});

test('knows itself, lurkers, and what is no nick', async () => {
  const bot = await seenBot();
  await bot.join({ nick: 'cy' });
  expect(await bot.run('seen cy')).toEqual(['I have not seen cy speak, but they are here.']);
  expect(await bot.run('seen Eggnog')).toEqual(['I am right here.']);
  await expect(bot.run('seen #test')).rejects.toThrow('"#test" is not a nick.');
});

test('chat costs no disk write', async () => {
  const bot = await seenBot();
  const { stateDir } = bot.info;
  const onDisk = () =>
    readdirSync(stateDir, { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => readFileSync(join(stateDir, name), 'utf8'))
      .join('');
  for (let line = 0; line < 50; line++) await bot.say('some chatter');
  expect(onDisk()).not.toContain('some chatter');
  await bot.restart();
  expect(onDisk()).toContain('some chatter');
});

test('past its limit it forgets those who have been silent longest', async () => {
  const bot = await testBot({ plugins: ['seen'], options: { seen: { maxNicks: 1000 } } });
  const crowd = (from: number, length: number) =>
    Promise.all(Array.from({ length }, (_, at) => bot.say('hi', { nick: `u${from + at}` })));
  await crowd(0, 990);
  await bot.say('still here', { nick: 'u0' });
  await crowd(990, 20);
  expect(await bot.run('seen u1', { private: true })).toEqual(['I have not seen u1.']);
  expect(await bot.run('seen u0')).toEqual([expect.stringContaining('still here')]);
});
