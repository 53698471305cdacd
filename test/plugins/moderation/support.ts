import type { TestBot, TestBotOptions } from 'eggnog-bot/testing';
import { testBot } from '../../support/bot.js';

export const MINUTE = 60_000;
export const olga = { nick: 'olga', userId: 'olga@staff.test', role: 'op' } as const;
export const bob = { nick: 'bob', userId: '~bob@bob.test' };

export const INSPIRCD = { CHANMODES: 'b,k,l,imnt', PREFIX: '(qaohv)~&@%+', EXTBAN: ',RUamr' };
export const NGIRCD = { CHANMODES: 'beI,k,l,imnt', PREFIX: '(qaohv)~&@%+', EXTBAN: false } as const;

/** A moderating bot in #test, with the operator olga and bob. */
export async function moderated(moderation: object = {}, setUp: TestBotOptions = {}): Promise<TestBot> {
  const bot = await testBot({ plugins: ['moderation', 'admin', 'alias'], options: { moderation }, ...setUp });
  await bot.join(olga);
  await bot.join(bob);
  return bot;
}

export async function masks(bot: TestBot, mode = 'b', channel = '#test'): Promise<string[]> {
  return (await bot.room(channel).list(mode)).map(({ mask }) => mask);
}
