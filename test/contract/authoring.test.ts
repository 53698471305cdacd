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
