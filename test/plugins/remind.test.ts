import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const MINUTE = 60_000;
const remindBot = (options = {}) => testBot({ plugins: ['remind', 'admin'], options: { remind: options } });

test('repeats the time in its zone, and reminds once, on time', async () => {
  const bot = await remindBot({ timezone: 'Europe/Oslo' });
  expect(await bot.run('remind me at 17:00 to buy milk')).toEqual([
    'I will remind you in 4 hours, on Mon 2025-12-01 17:00 Europe/Oslo (number 1).',
  ]);
  expect(await bot.advance(240 * MINUTE - 1)).toEqual([]);
  expect(await bot.advance(1)).toEqual(['ann, reminder: buy milk']);
  expect(await bot.advance(60 * MINUTE)).toEqual([]);
  expect(await bot.restart()).toEqual([]);
});

test('what fell due while the bot was stopped or offline comes on its return', async () => {
  const bot = await remindBot();
  await bot.run('remind 10m tea');
  await bot.run('remind 1h cake');
  expect(await bot.restart(30 * MINUTE)).toEqual(['ann, reminder (due 20 minutes ago): tea']);
  bot.disconnect();
  expect(await bot.advance(35 * MINUTE)).toEqual([]);
  expect(await bot.connect()).toEqual(['ann, reminder (due 5 minutes ago): cake']);
  expect(await bot.run('reminders')).toEqual(['You have no reminders.']);
});

test('outlasts a reload', async () => {
  const bot = await remindBot();
  await bot.run('remind 10m tea');
  await bot.run('reload', { role: 'owner' });
  expect(await bot.advance(20 * MINUTE)).toEqual(['ann, reminder: tea']);
});

test('waits while the bot is out of the channel', async () => {
  const bot = await remindBot();
  await bot.run('remind 10m tea');
  await bot.run('part #test', { role: 'owner', private: true });
  expect(await bot.advance(15 * MINUTE)).toEqual([]);
  await bot.run('join #test', { role: 'owner', private: true });
  expect(await bot.advance(MINUTE)).toEqual([expect.stringMatching(/^ann, reminder .*: tea$/)]);
});

test('a private reminder follows a change of nick', async () => {
  const bot = await remindBot();
  await bot.run('remind 10m pills', { private: true });
  await bot.rename('ann_away');
  await bot.advance(10 * MINUTE);
  expect(bot.sent).toEqual([{ network: 'test', to: 'ann_away', text: 'reminder: pills' }]);
});

test.each([
  { nick: 'ann', userId: 'ann@elsewhere' },
  { nick: 'ann_', userId: 'ann@user.test' },
])('a private reminder waits for someone who quit, until they are back as %j', async (who) => {
  const bot = await remindBot();
  await bot.run('remind 10m pills', { private: true });
  await bot.quit();
  expect(await bot.restart(15 * MINUTE)).toEqual([]);
  await bot.join(who);
  expect(bot.sent).toEqual([{ network: 'test', to: who.nick, text: 'reminder (due 5 minutes ago): pills' }]);
});

test('lists and cancels only your own, and shows a channel only its own texts', async () => {
  const bot = await remindBot();
  await bot.run('remind 2h pills', { private: true });
  await bot.run('remind 1h tea');
  expect(await bot.run('reminders')).toEqual([
    '2. Mon 2025-12-01 13:00 UTC: tea',
    '1. Mon 2025-12-01 14:00 UTC: (set elsewhere)',
  ]);
  expect(await bot.run('reminders', { private: true })).toContain('1. Mon 2025-12-01 14:00 UTC: pills');
  await expect(bot.run('unremind 1', { nick: 'bob' })).rejects.toThrow('You have no reminders.');
  await expect(bot.run('unremind 7')).rejects.toThrow('You have no reminder "7", only 2, 1.');
  await bot.run('unremind 2');
  expect(await bot.advance(180 * MINUTE)).toEqual(['reminder: pills']);
});

test('the limit holds under a new nick', async () => {
  const bot = await remindBot();
  for (let at = 0; at < 25; at++) await bot.run('remind 1h x', { nick: `ann${at}`, account: 'ann' });
  await expect(bot.run('remind 1h x', { account: 'ann' })).rejects.toThrow('You have 25 reminders');
  expect(await bot.run('unremind all', { account: 'ann' })).toEqual(['Cancelled 25 reminders.']);
});

test('refuses a reminder with no text, and a zone that does not exist', async () => {
  const bot = await remindBot();
  await expect(bot.run('remind in 10m')).rejects.toThrow('"in 10m" says when, but not what.');
  await expect(remindBot({ timezone: 'Mars/Olympus' })).rejects.toThrow('timezone must be a time zone');
});
