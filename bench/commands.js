import { createTestBot } from 'eggnog-bot/testing';

/** The commands of the default plugins that anyone may use, as the bot itself describes them. */
export async function publicCommands() {
  const bot = await createTestBot();
  const commands = bot.info.plugins().flatMap((plugin) => plugin.commands);
  await bot.stop();
  return commands.filter(({ role }) => role === 'user');
}
