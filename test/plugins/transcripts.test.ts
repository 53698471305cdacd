import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';
import { ROOT } from '../support/program.js';

test.each(['programs.md', 'rakudoc.md'])('the chat in %s is what the bot says', async (page) => {
  const bot = await testBot();
  const transcript = readFileSync(`${ROOT}docs/${page}`, 'utf8').match(/^<\w+> .*/gm) ?? [];
  const replayed: string[] = [];
  for (const line of transcript.filter((one) => one.startsWith('<ann>')))
    replayed.push(line, ...(await bot.say(line.replace(/^<ann> +/, ''))).map((reply) => `<eggnog> ${reply}`));
  expect(replayed).not.toEqual([]);
  expect(replayed).toEqual(transcript);
});
