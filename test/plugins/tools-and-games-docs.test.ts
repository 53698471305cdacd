import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';

test.each(['docs/tools.md', 'docs/games.md'])('the transcript in %s is what the bot says', async (page) => {
  const bot = await testBot();
  const transcript = readFileSync(page, 'utf8').match(/^<\w+> .*/gm) ?? [];
  const replayed: string[] = [];
  for (const line of transcript.filter((one) => one.startsWith('<ann>'))) {
    replayed.push(line, ...(await bot.say(line.slice('<ann> '.length))).map((reply) => `<eggnog> ${reply}`));
  }
  expect(transcript).not.toEqual([]);
  expect(replayed).toEqual(transcript);
});

test('the quiz in docs/games.md can be finished', async () => {
  const [, quiz] = /```csv\n([^`]*)/.exec(readFileSync('docs/games.md', 'utf8')) ?? [];
  const bot = await testBot({
    plugins: ['quiz'],
    dir: folder({ 'q.csv': quiz }),
    options: { quiz: { file: 'q.csv' } },
  });
  expect(await bot.run('answer Nutmeg.')).toEqual(['Right!', 'Question 2 of 2: Who fills the stockings?']);
  expect(await bot.run('answer st nicholas')).toEqual(['Right!', 'That was the last question.']);
});
