// People behind a bridge, whose names may have spaces and invisible characters.
import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const erin = { nick: 'Erin_Oak', isRelayed: true };

async function botWithErin() {
  const bot = await testBot({ plugins: ['seen', 'tell', 'points', 'remind'] });
  await bot.say('hello', erin);
  return bot;
}

test('seen, tell, votes and remind find them by the name that their own chat shows', async () => {
  const bot = await botWithErin();
  for (const name of ['Erin Oak', 'E\u200brin Oak', '@erin_oak', '"Erin Oak"']) {
    expect((await bot.run(`seen ${name}`))[0]).toMatch(/^Erin_Oak was last seen/);
    await bot.run(`tell ${name} lunch is here`);
    expect(await bot.say('back', erin)).toEqual(['Erin_Oak, ann said just now: lunch is here']);
  }
  for (const vote of ['Erin Oak++', 'thanks E\u200brin Oak++', '@Erin Oak ++', '(Erin Oak)++']) await bot.say(vote);
  expect(await bot.say('(Erin Oak)++', erin)).toEqual(['Erin_Oak, You cannot vote for yourself.']);
  expect(await bot.run('top')).toEqual(['1. Erin_Oak: 4']);
  await bot.run('remind Erin Oak in 1m tea');
  expect(await bot.advance(60_000)).toEqual(['Erin_Oak, reminder from ann: tea']);
  await bot.restart();
  expect(await bot.run('tell Erin Oak: hi')).toEqual(['I will tell Erin_Oak when they next speak.']);
});

test("they cannot take back each other's reminders or messages", async () => {
  const bot = await botWithErin();
  const finn = { nick: 'finn', isRelayed: true };
  for (const command of ['remind 1m tea', 'tell bob hi']) await bot.run(command, erin);
  await expect(bot.run('unremind all', finn)).rejects.toThrow('You have no reminders.');
  await expect(bot.run('untell bob', finn)).rejects.toThrow('No message of yours');
  expect(await bot.advance(60_000)).toEqual(['Erin_Oak, reminder: tea']);
});
