import type { Example } from '../contract/info.js';
import type { Plugin } from '../contract/contract.js';
import { messageOf } from '../observe/logger.js';
import { createTestBot } from './test-bot.js';
import type { TestBot, TestBotOptions } from './types.js';

/**
 * Runs the examples of a plugin's commands, each on a new bot, as the owner ann in #test.
 * Resolves to the inputs that it ran, and rejects with all that went wrong.
 */
export async function runExamples(plugin: Plugin | string, setUp: TestBotOptions = {}): Promise<string[]> {
  const newBot = (): Promise<TestBot> =>
    createTestBot({ ...setUp, plugins: [...new Set([...(setUp.plugins ?? []), plugin])] });
  const inputs: string[] = [];
  const failures: string[] = [];
  // Isolated commands have no state, so they can share a bot and its warm worker.
  const shared = await newBot();
  try {
    const loaded = shared.info.plugins();
    const wanted = typeof plugin === 'string' ? plugin : plugin.name;
    for (const { examples, isIsolated } of (loaded.find(({ name }) => name === wanted) ?? loaded.at(-1))?.commands ??
      []) {
      for (const example of examples) {
        const bot = isIsolated && !example.given && !example.before ? shared : await newBot();
        await check(example, bot).catch((error: unknown) => failures.push(`${example.input}: ${messageOf(error)}`));
        if (bot !== shared) await bot.stop();
        inputs.push(example.input);
      }
    }
  } finally {
    await shared.stop();
  }
  if (failures.length > 0) throw new Error(`These examples do not hold:\n${failures.join('\n')}`);
  return inputs;
}

async function check({ input, output, given = [], before = [] }: Example, bot: TestBot): Promise<void> {
  for (const line of given) await bot.say(line, { nick: 'bob' });
  for (const command of before) await bot.run(command, { role: 'owner' });
  const result = (await bot.run(input, { role: 'owner' })).map((line) => line.trimEnd()).join('\n');
  if (output === undefined) return;
  const wanted =
    output instanceof RegExp
      ? output
      : [output]
          .flat()
          .map((line) => line.trimEnd())
          .join('\n');
  const holds = wanted instanceof RegExp ? result.search(wanted) >= 0 : result === wanted;
  if (!holds) throw new Error(`wanted ${JSON.stringify(String(wanted))}, got ${JSON.stringify(result)}`);
}
