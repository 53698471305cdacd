import { createTestBot, runExamples } from 'eggnog-bot/testing';
import { expect, test } from 'vitest';

const bot = await createTestBot();
const plugins = bot.info.plugins();
await bot.stop();

test.each(plugins)('every command of $name has examples, and they hold', async ({ name, commands }) => {
  expect(commands.filter(({ examples }) => examples.length === 0).map((command) => command.name)).toEqual([]);
  const ran = await runExamples(name, { plugins: plugins.map((plugin) => plugin.name) });
  expect(ran).toEqual(commands.flatMap(({ examples }) => examples.map(({ input }) => input)));
});
