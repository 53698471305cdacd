// Small things that a new author tries.
import { action, command, definePlugin, notice } from 'eggnog-bot';
import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const plugin = definePlugin({
  name: 'tries',
  commands: {
    acts: command({ summary: '', run: () => action(['waves', 'bows']) }),
    notes: command({ summary: '', run: () => notice(['one', 'two']) }),
    mixed: command({ summary: '', run: () => ['a\r', 'b\r\nc', 4, 5n] as string[] }),
    hush: command({
      summary: '',
      async run(_, { room }) {
        const { setMode, setTopic } = room()!;
        await Promise.all([setMode('+m'), setTopic('quiet')]);
      },
    }),
  },
});

test('an action or notice stays one through a stage that keeps the layout', async () => {
  const bot = await testBot({ plugins: ['stages', plugin] });
  await bot.say('!acts | head 1');
  await bot.say('!notes | tail 1');
  expect(bot.sent).toMatchObject([
    { text: 'waves', as: 'action' },
    { text: 'two', as: 'notice' },
  ]);
});

test('each kind of line break ends a line, and numbers become text', async () =>
  expect(await (await testBot({ plugins: [plugin] })).run('mixed')).toEqual(['a', '', 'b', 'c', '4', '5']));

test("a room's calls work when they are taken apart", async () => {
  const bot = await testBot({ plugins: [plugin] });
  await bot.run('hush');
  expect(bot.room().topic).toBe('quiet');
});

const asker = definePlugin({
  name: 'asker',
  commands: {
    secret: command({ summary: '', run: async (_, ctx) => `${await ctx.ask('Sure?')} as ${ctx.role}` }),
    nag: command({
      summary: '',
      async run(_, { ask }) {
        while ((await ask('Yes or no?')) !== undefined);
      },
    }),
  },
});

test('what follows an answer goes to the nick that gave it, with the role that it has by then', async () => {
  const bot = await testBot({ plugins: ['admin', asker] });
  const [ann, owner] = [{ account: 'ann' }, { nick: 'olga', role: 'owner' }] as const;
  await bot.say('secret', { ...ann, private: true });
  await bot.say('yes', { ...ann, nick: 'anna', private: true });
  expect(bot.sent.at(-1)).toMatchObject({ to: 'anna', text: 'yes as user' });

  await bot.run('grant account:ann', owner);
  await bot.say('!secret', ann);
  await bot.run('revoke account:ann', owner);
  expect(await bot.say('yes', ann)).toEqual(['ann, yes as user']);
});

test('a plugin that asks again and again is no way past the rate limit', async () => {
  const bot = await testBot({ plugins: [asker], config: { rateLimit: { commands: 3 } } });
  const said = await bot.say('!nag');
  for (let line = 0; line < 10; line++) said.push(...(await bot.say(`maybe ${line}`)));
  expect(said).toEqual([...Array(3).fill('ann, Yes or no?'), expect.stringContaining('Slow down')]);
});
